package io.hakes.transfer.arrow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.hakes.index.file.Decoder;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.Times;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.Date;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.Time;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;

/** The types whose values have a fixed width and lie in one buffer. They mean the same as in Parquet. */
final class ArrowScalars {
    private static final ValueLayout.OfShort SHORT =
            ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final ValueLayout.OfLong LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final ValueLayout.OfFloat FLOAT =
            ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final ValueLayout.OfDouble DOUBLE =
            ValueLayout.JAVA_DOUBLE_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    /** In the order of Arrow's TimeUnit. */
    private static final List<ChronoUnit> UNITS =
            List.of(ChronoUnit.SECONDS, ChronoUnit.MILLIS, ChronoUnit.MICROS, ChronoUnit.NANOS);

    private static final long MILLIS_IN_DAY = 86_400_000;
    private static final int MAX_DECIMAL_SCALE = 1000;

    private ArrowScalars() {}

    static ArrowColumn of(Field field, Supplier<MemorySegment> data) {
        return switch (field.typeType()) {
            case Type.Bool -> i -> bit(data.get(), i);
            case Type.Int -> integers((Int) field.type(new Int()), data);
            case Type.FloatingPoint -> floats(((FloatingPoint) field.type(new FloatingPoint())).precision(), data);
            case Type.Decimal -> {
                Decimal type = (Decimal) field.type(new Decimal());
                yield i -> decimal(element(data.get(), i, type.bitWidth() / Byte.SIZE), type.scale());
            }
            case Type.Date ->
                ((Date) field.type(new Date())).unit() == DateUnit.DAY
                        ? i -> Times.date(signed(data.get(), i, Integer.BYTES))
                        : i -> Times.date(Math.floorDiv(signed(data.get(), i, Long.BYTES), MILLIS_IN_DAY));
            case Type.Time -> {
                Time type = (Time) field.type(new Time());
                yield i -> Times.timeOfDay(signed(data.get(), i, type.bitWidth() / Byte.SIZE), UNITS.get(type.unit()));
            }
            case Type.Timestamp -> {
                Timestamp type = (Timestamp) field.type(new Timestamp());
                boolean zoned = !requireNonNullElse(type.timezone(), "").isEmpty();
                yield i -> Times.timestamp(signed(data.get(), i, Long.BYTES), UNITS.get(type.unit()), zoned);
            }
            case Type.Duration -> i -> signed(data.get(), i, Long.BYTES);
            case Type.FixedSizeBinary -> {
                int width = ((FixedSizeBinary) field.type(new FixedSizeBinary())).byteWidth();
                boolean uuid = IntStream.range(0, field.customMetadataLength())
                        .anyMatch(
                                i -> "arrow.uuid".equals(field.customMetadata(i).value()));
                yield i -> {
                    ByteBuffer bytes = ByteBuffer.wrap(element(data.get(), i, width));
                    return uuid ? new UUID(bytes.getLong(), bytes.getLong()).toString() : Row.text(bytes, UTF_8);
                };
            }
            default -> _ -> new Row.Unsupported("intervals");
        };
    }

    static ArrowColumn integers(Int type, Supplier<MemorySegment> data) {
        int width = type.bitWidth() / Byte.SIZE;
        if (type.isSigned()) {
            return i -> signed(data.get(), i, width);
        }
        long mask = -1L >>> (Long.SIZE - type.bitWidth());
        return i -> {
            long value = signed(data.get(), i, width) & mask;
            return value < 0 ? new BigInteger(Long.toUnsignedString(value)) : Long.valueOf(value);
        };
    }

    static long signed(MemorySegment data, long index, int width) {
        return switch (width) {
            case Byte.BYTES -> data.get(ValueLayout.JAVA_BYTE, index);
            case Short.BYTES -> data.getAtIndex(SHORT, index);
            case Integer.BYTES -> data.getAtIndex(Decoder.INT, index);
            default -> data.getAtIndex(LONG, index);
        };
    }

    static boolean bit(MemorySegment bits, long index) {
        return (bits.get(ValueLayout.JAVA_BYTE, index >>> 3) >> (index & 7) & 1) != 0;
    }

    /** A list of them is copied in one step, since it is most often the vector. */
    private static ArrowColumn floats(short precision, Supplier<MemorySegment> data) {
        if (precision == Precision.HALF) {
            return i -> Float.float16ToFloat(data.get().getAtIndex(SHORT, i));
        }
        boolean single = precision == Precision.SINGLE;
        return new ArrowColumn() {
            @Override
            public Object at(long index) {
                if (single) {
                    return data.get().getAtIndex(FLOAT, index);
                }
                return data.get().getAtIndex(DOUBLE, index);
            }

            @Override
            public Object range(long from, long to) {
                int width = single ? Float.BYTES : Double.BYTES;
                MemorySegment part = data.get().asSlice(from * width, (to - from) * width);
                return single ? part.toArray(FLOAT) : part.toArray(DOUBLE);
            }
        };
    }

    private static Row.Numeral decimal(byte[] littleEndian, int scale) {
        byte[] digits = new byte[littleEndian.length];
        for (int i = 0; i < digits.length; i++) {
            digits[i] = littleEndian[digits.length - 1 - i];
        }
        Objects.checkIndex(Math.abs(scale), MAX_DECIMAL_SCALE);
        return new Row.Numeral(new BigDecimal(new BigInteger(digits), scale).toPlainString());
    }

    private static byte[] element(MemorySegment data, long index, int width) {
        return data.asSlice(index * width, width).toArray(ValueLayout.JAVA_BYTE);
    }
}
