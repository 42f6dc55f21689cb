package io.hakes.transfer.array;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.Times;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A .npy array with one value in each row: ids, documents or a key of the metadata. The caller closes the stream. */
public final class NpyColumn {
    private static final Pattern TYPE = Pattern.compile("b1|[iu][1248]|f[248]|[SU]\\d{1,7}|M8\\[(D|h|m|s|ms|us|ns)]");
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "h",
            ChronoUnit.HOURS,
            "m",
            ChronoUnit.MINUTES,
            "s",
            ChronoUnit.SECONDS,
            "ms",
            ChronoUnit.MILLIS,
            "us",
            ChronoUnit.MICROS,
            "ns",
            ChronoUnit.NANOS);

    /** numpy's NaT. */
    private static final long NOT_A_TIME = Long.MIN_VALUE;

    private final InputStream in;
    private final NpyDescription array;
    private final Charset unmarked;
    private final char kind;
    private final int elementBytes;
    private long left;

    /** {@code unmarked} is the encoding of byte strings. */
    public NpyColumn(InputStream in, Charset unmarked) throws IOException {
        this.in = in;
        this.unmarked = unmarked;
        array = NpyDescription.read(in);
        if (!array.isColumn()) {
            throw new TransferException("the array has the shape " + array.shape() + ", not one value to a row");
        }
        if (!TYPE.matcher(array.type()).matches()) {
            throw new TransferException(
                    "the array holds " + array.elements() + ", which cannot be read; save it with astype(str)");
        }
        kind = array.type().charAt(0);
        int size = kind == 'M' ? Long.BYTES : Integer.parseInt(array.type().substring(1));
        elementBytes = kind == 'U' ? size * Integer.BYTES : size;
        left = array.sizes()[0];
    }

    public boolean hasNext() {
        return left > 0;
    }

    public @Nullable Object next() throws IOException {
        left--;
        ByteBuffer bytes = ArraySource.readFully(in, elementBytes, array.order());
        return switch (kind) {
            case 'b' -> bytes.get() != 0;
            case 'i' -> signed(bytes);
            case 'u' -> BigInteger.valueOf(signed(bytes)).mod(BigInteger.ONE.shiftLeft(Byte.SIZE * elementBytes));
            case 'f' -> real(bytes);
            case 'M' -> time(bytes.getLong());
            case 'U' ->
                text(
                        bytes,
                        array.order() == ByteOrder.BIG_ENDIAN ? StandardCharsets.UTF_32BE : StandardCharsets.UTF_32LE);
            default -> text(bytes, unmarked);
        };
    }

    private long signed(ByteBuffer bytes) {
        return switch (elementBytes) {
            case Byte.BYTES -> bytes.get();
            case Short.BYTES -> bytes.getShort();
            case Integer.BYTES -> bytes.getInt();
            default -> bytes.getLong();
        };
    }

    private Object real(ByteBuffer bytes) {
        return switch (elementBytes) {
            case Short.BYTES -> Float.float16ToFloat(bytes.getShort());
            case Float.BYTES -> bytes.getFloat();
            default -> bytes.getDouble();
        };
    }

    private @Nullable String time(long count) {
        if (count == NOT_A_TIME) {
            return null;
        }
        ChronoUnit unit = UNITS.get(array.type().replaceAll("M8\\[|]", ""));
        try {
            return unit == null ? Times.date(count) : Times.timestamp(count, unit, false);
        } catch (DateTimeException | ArithmeticException _) {
            throw new TransferException("a date is out of range");
        }
    }

    /** numpy pads a string with zeros. */
    private static Object text(ByteBuffer bytes, Charset charset) {
        Object text = Row.text(bytes, charset);
        if (!(text instanceof String padded)) {
            return text;
        }
        int end = padded.length();
        while (end > 0 && padded.charAt(end - 1) == 0) {
            end--;
        }
        return padded.substring(0, end);
    }
}
