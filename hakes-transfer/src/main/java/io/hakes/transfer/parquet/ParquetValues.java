package io.hakes.transfer.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.reader.ColumnReader;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.Times;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gives stored values the meaning of their logical type. Dates and times become ISO 8601 text. */
final class ParquetValues {
    private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

    private ParquetValues() {}

    static Object at(ColumnReader column, int index) {
        LogicalType type = column.getColumnSchema().logicalType();
        return switch (column.getColumnSchema().type()) {
            case BOOLEAN -> column.getBooleans()[index];
            case FLOAT -> column.getFloats()[index];
            case DOUBLE -> column.getDoubles()[index];
            case INT32 -> {
                int value = column.getInts()[index];
                yield integer(isUnsigned(type) ? Integer.toUnsignedLong(value) : value, type);
            }
            case INT64 -> integer(column.getLongs()[index], type);
            case INT96 -> sparkTimestamp(bytes(column, index).order(ByteOrder.LITTLE_ENDIAN));
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> binary(bytes(column, index), type);
        };
    }

    private static Object integer(long value, @Nullable LogicalType type) {
        return switch (type) {
            case LogicalType.DateType _ -> Times.date(value);
            case LogicalType.TimeType time -> Times.timeOfDay(value, unit(time.unit()));
            case LogicalType.TimestampType stamp -> Times.timestamp(value, unit(stamp.unit()), stamp.isAdjustedToUTC());
            case LogicalType.DecimalType decimal -> decimal(BigInteger.valueOf(value), decimal);
            case null, default ->
                value < 0 && isUnsigned(type) ? new BigInteger(Long.toUnsignedString(value)) : Long.valueOf(value);
        };
    }

    private static Object binary(ByteBuffer bytes, @Nullable LogicalType type) {
        return switch (type) {
            case LogicalType.Float16Type _ ->
                Float.float16ToFloat(bytes.order(ByteOrder.LITTLE_ENDIAN).getShort());
            case LogicalType.UuidType _ -> new UUID(bytes.getLong(), bytes.getLong()).toString();
            case LogicalType.DecimalType decimal -> {
                byte[] digits = new byte[bytes.remaining()];
                bytes.get(digits);
                yield decimal(new BigInteger(digits), decimal);
            }
            // Older writers do not mark their strings.
            case null, default -> Row.text(bytes, UTF_8);
        };
    }

    private static String sparkTimestamp(ByteBuffer bytes) {
        long nanos = bytes.getLong();
        return Instant.EPOCH
                .plus(bytes.getInt() - JULIAN_DAY_OF_EPOCH, ChronoUnit.DAYS)
                .plusNanos(nanos)
                .toString();
    }

    private static Row.Numeral decimal(BigInteger unscaled, LogicalType.DecimalType type) {
        return new Row.Numeral(new BigDecimal(unscaled, type.scale()).toPlainString());
    }

    private static ByteBuffer bytes(ColumnReader column, int index) {
        int[] offsets = column.getBinaryOffsets();
        return ByteBuffer.wrap(column.getBinaryValues(), offsets[index], offsets[index + 1] - offsets[index]);
    }

    private static boolean isUnsigned(@Nullable LogicalType type) {
        return type instanceof LogicalType.IntType integer && !integer.isSigned();
    }

    private static ChronoUnit unit(LogicalType.TimeUnit unit) {
        return switch (unit) {
            case MILLIS -> ChronoUnit.MILLIS;
            case MICROS -> ChronoUnit.MICROS;
            case NANOS -> ChronoUnit.NANOS;
        };
    }
}
