package io.hakes.index.file;

import static java.util.Objects.requireNonNullElseGet;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes little-endian values, either into memory or through to a sink. Arrays, text and lists are preceded by their
 * length as an int. For one thread.
 */
public final class Encoder {
    private static final int SINK_BYTES = 1 << 20;
    private static final int SCRATCH_BYTES = 32 << 10;

    /** Each thread's buffer for {@link #encode}. It is absent while in use, since a body may call that method too. */
    private static final ThreadLocal<@Nullable ByteBuffer> SCRATCH = new ThreadLocal<>();

    /** Takes the buffer's content when it is full. With no sink, what does not fit is only counted. */
    private final @Nullable Consumer<ByteBuffer> sink;

    private ByteBuffer buffer;
    private long overflow;

    Encoder(Consumer<ByteBuffer> sink) {
        this(sink, ByteBuffer.allocate(256));
    }

    private Encoder(@Nullable Consumer<ByteBuffer> sink, ByteBuffer buffer) {
        this.sink = sink;
        this.buffer = buffer.order(ByteOrder.LITTLE_ENDIAN);
    }

    /**
     * Returns all that {@code body} writes, and allocates only the result. If that is more than 32 KB, the body runs
     * twice: the first run measures it without copying its arrays, and the second writes straight into the result.
     */
    public static byte[] encode(Consumer<Encoder> body) {
        ByteBuffer scratch = requireNonNullElseGet(SCRATCH.get(), () -> ByteBuffer.allocate(SCRATCH_BYTES));
        SCRATCH.set(null);
        Encoder trial = new Encoder(null, scratch.clear());
        body.accept(trial);
        byte[] bytes = trial.overflow == 0
                ? Arrays.copyOf(scratch.array(), scratch.position())
                : new byte[Math.toIntExact(trial.overflow + scratch.position())];
        SCRATCH.set(scratch);
        if (trial.overflow > 0) {
            Encoder out = new Encoder(null, ByteBuffer.wrap(bytes));
            body.accept(out);
            if (out.overflow > 0 || out.buffer.hasRemaining()) {
                throw new IllegalStateException("a body wrote another number of bytes when it was run again");
            }
        }
        return bytes;
    }

    public Encoder writeByte(int value) {
        room(1).put((byte) value);
        return this;
    }

    public Encoder writeBoolean(boolean value) {
        return writeByte(value ? 1 : 0);
    }

    public Encoder writeInt(int value) {
        room(Integer.BYTES).putInt(value);
        return this;
    }

    public Encoder writeLong(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    public Encoder writeFloat(float value) {
        return writeInt(Float.floatToRawIntBits(value));
    }

    public Encoder writeDouble(double value) {
        return writeLong(Double.doubleToRawLongBits(value));
    }

    public Encoder writeBytes(byte[] values) {
        if (values.length > SINK_BYTES) {
            return writeInt(values.length).writeRaw(MemorySegment.ofArray(values));
        }
        if (writeInt(values.length).keeps(values.length)) {
            room(values.length).put(values);
        }
        return this;
    }

    public Encoder writeBytes(MemorySegment values) {
        return writeInt(Math.toIntExact(values.byteSize())).writeRaw(values);
    }

    public Encoder writeString(String value) {
        return writeBytes(value.getBytes(StandardCharsets.UTF_8));
    }

    public Encoder writeFloats(float[] values) {
        return writeArray(values, values.length, Decoder.FLOAT);
    }

    public Encoder writeInts(int[] values) {
        return writeArray(values, values.length, Decoder.INT);
    }

    public Encoder writeLongs(long[] values) {
        return writeArray(values, values.length, Decoder.LONG);
    }

    public <T> Encoder writeList(Collection<T> values, BiConsumer<T, Encoder> element) {
        writeInt(values.size());
        values.forEach(value -> element.accept(value, this));
        return this;
    }

    /** Writes a flag, then the value if there is one. */
    public <T> Encoder writeOptional(@Nullable T value, BiConsumer<T, Encoder> element) {
        writeBoolean(value != null);
        if (value != null) {
            element.accept(value, this);
        }
        return this;
    }

    /** Writes the bytes as they are, with no length. A sink is given a long run of them without a copy. */
    public Encoder writeRaw(MemorySegment bytes) {
        if (keeps(bytes.byteSize())) {
            for (long at = 0; at < bytes.byteSize(); at += SINK_BYTES) {
                ByteBuffer part = bytes.asSlice(at, Math.min(SINK_BYTES, bytes.byteSize() - at))
                        .asByteBuffer();
                if (sink != null && bytes.byteSize() >= SINK_BYTES) {
                    flush();
                    sink.accept(part);
                } else {
                    room(part.remaining()).put(part);
                }
            }
        }
        return this;
    }

    void flush() {
        if (sink == null) {
            overflow += buffer.position();
        } else {
            sink.accept(buffer.flip());
        }
        buffer.clear();
    }

    private Encoder writeArray(Object values, int count, ValueLayout element) {
        int bytes = Math.toIntExact(count * element.byteSize());
        if (writeInt(count).keeps(bytes)) {
            MemorySegment.copy(values, 0, MemorySegment.ofBuffer(room(bytes)), element, 0, count);
            buffer.position(buffer.position() + bytes);
        }
        return this;
    }

    /** Tells whether the next bytes are to be written. If not, this has counted them. */
    private boolean keeps(long bytes) {
        if (sink != null || (overflow == 0 && bytes <= buffer.remaining())) {
            return true;
        }
        overflow += bytes;
        return false;
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes && (sink == null || buffer.capacity() >= SINK_BYTES)) {
            flush();
        }
        if (buffer.remaining() < bytes) {
            int needed = Math.addExact(buffer.position(), bytes);
            buffer = ByteBuffer.allocate(Math.max(needed, buffer.capacity() * 2))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(buffer.flip());
        }
        return buffer;
    }
}
