package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.metadata.Filter.Comparison;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;

/**
 * Maps scalars to <em>terms</em>: byte strings whose unsigned order is the order that filters use, and that are equal
 * exactly when filters take the scalars as equal. The first byte is the kind, so every comparison is one interval of
 * terms. Terms are stored in segments, so their bytes are fixed.
 */
final class Terms {
    private static final byte EMPTY_LIST = 0;
    private static final byte BOOLEAN = 1;
    private static final byte NUMBER = 2;
    private static final byte STRING = 3;

    static final Interval ANY = new Interval(new byte[] {EMPTY_LIST}, new byte[] {STRING + 1});

    private Terms() {}

    /** The terms from {@code low} up to, but without, {@code high}. */
    record Interval(byte[] low, byte[] high) {
        Interval intersect(Interval other) {
            return new Interval(
                    Arrays.compareUnsigned(low, other.low) > 0 ? low : other.low,
                    Arrays.compareUnsigned(high, other.high) < 0 ? high : other.high);
        }
    }

    /** A value's distinct terms in order. An empty list has one that no operand has, so that its key still exists. */
    static byte[][] of(Object value) {
        if (!(value instanceof List<?> list)) {
            return new byte[][] {scalar(value)};
        }
        return list.isEmpty() ? new byte[][] {{EMPTY_LIST}} : sorted(list);
    }

    static byte[][] sorted(List<?> scalars) {
        TreeSet<byte[]> terms = new TreeSet<>(Arrays::compareUnsigned);
        scalars.forEach(scalar -> terms.add(scalar(scalar)));
        return terms.toArray(byte[][]::new);
    }

    static Interval interval(Comparison comparison, Object bound) {
        byte[] term = scalar(bound);
        byte[] successor = Arrays.copyOf(term, term.length + 1);
        byte[] kindStart = {term[0]};
        byte[] kindEnd = {(byte) (term[0] + 1)};
        return switch (comparison) {
            case GT -> new Interval(successor, kindEnd);
            case GTE -> new Interval(term, kindEnd);
            case LT -> new Interval(kindStart, term);
            case LTE -> new Interval(kindStart, successor);
        };
    }

    private static byte[] scalar(Object scalar) {
        return switch (scalar) {
            case Boolean flag -> new byte[] {BOOLEAN, (byte) (flag ? 1 : 0)};
            case Long integer -> integer(integer);
            case Double number -> number(number, 0);
            case String text -> string(text);
            default -> throw new IllegalArgumentException("not a scalar: " + Values.describe(scalar));
        };
    }

    /** UTF-8 sorts by code point, which Java's own UTF-16 order does not. */
    private static byte[] string(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        return ByteBuffer.allocate(1 + utf8.length).put(STRING).put(utf8).array();
    }

    /** Past 2^53 a long may lie between two doubles: it becomes the lower one and an excess, which is below 1,024. */
    private static byte[] integer(long integer) {
        double floor = (double) integer;
        if (floor == 0x1p63 || (long) floor > integer) {
            floor = Math.nextDown(floor);
        }
        return number(floor, (int) (integer - (long) floor));
    }

    private static byte[] number(double floor, int excess) {
        long bits = Double.doubleToRawLongBits(floor + 0.0); // The sum turns -0.0 into 0.0.
        long ordered = bits < 0 ? ~bits : bits | Long.MIN_VALUE;
        byte[] term = ByteBuffer.allocate(1 + Long.BYTES + Short.BYTES)
                .put(NUMBER)
                .putLong(ordered)
                .putShort((short) excess)
                .array();
        // Dropping trailing zeros keeps the order, and leaves four or five bytes of an everyday integer.
        int length = term.length;
        while (term[length - 1] == 0) {
            length--;
        }
        return Arrays.copyOf(term, length);
    }
}
