package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.metadata.MetadataFilter.Comparison;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Maps scalars to <em>terms</em>: byte strings whose unsigned order is the order that filters use, and that are equal
 * exactly when filters take the scalars as equal. The first byte is the kind, so every comparison is an interval of
 * terms in each kind that it concerns. Terms are stored in segments, so their bytes are fixed.
 *
 * <p>A string that is a {@link DateTimes date-time} compares as an instant with other date-times, and as text with all
 * other strings. So it has two terms, each of a kind of its own.
 */
final class Terms {

    /** Makes a key exist that has no scalar, such as that of an empty list. No operand has this term. */
    private static final byte PRESENT = 0;

    static final byte BOOLEAN = 1;
    private static final byte NUMBER = 2;
    static final byte STRING = 3;
    static final byte INSTANT = 4;
    static final byte DATE_TIME_TEXT = 5;

    static final Interval ANY = new Interval(new byte[] {PRESENT}, new byte[] {DATE_TIME_TEXT + 1});

    private Terms() {}

    /** The byte strings from {@code low} up to, but without, {@code high}. */
    record Interval(byte[] low, byte[] high) {

        static Interval exactly(byte[] bytes) {
            return new Interval(bytes, successor(bytes));
        }

        /** UTF-8 has no byte 0xFF, so appending one gives a bound above every continuation. */
        static Interval startingWith(byte[] utf8) {
            byte[] high = successor(utf8);
            high[utf8.length] = (byte) 0xFF;
            return new Interval(utf8, high);
        }

        Interval intersect(Interval other) {
            return new Interval(
                    Arrays.compareUnsigned(low, other.low) > 0 ? low : other.low,
                    Arrays.compareUnsigned(high, other.high) < 0 ? high : other.high);
        }

        boolean isEmpty() {
            return Arrays.compareUnsigned(low, high) >= 0;
        }

        boolean contains(byte[] bytes) {
            return Arrays.compareUnsigned(low, bytes) <= 0 && Arrays.compareUnsigned(bytes, high) < 0;
        }
    }

    /** Returns the distinct terms under which a key with these scalars is indexed, in order. */
    static byte[][] indexed(List<Object> scalars) {
        if (scalars.isEmpty()) {
            return new byte[][] {{PRESENT}};
        }
        if (scalars.size() == 1 && instantOf(scalars.getFirst()) == null) {
            return new byte[][] {plain(scalars.getFirst())};
        }
        TreeSet<byte[]> terms = new TreeSet<>(Arrays::compareUnsigned);
        for (Object scalar : scalars) {
            if (instantOf(scalar) instanceof String instant) {
                terms.add(text(INSTANT, instant));
                terms.add(text(DATE_TIME_TEXT, (String) scalar));
            } else {
                terms.add(plain(scalar));
            }
        }
        return terms.toArray(byte[][]::new);
    }

    /** Returns the terms of the scalars that equal one of these, in order. */
    static byte[][] equalTo(List<?> scalars) {
        TreeSet<byte[]> terms = new TreeSet<>(Arrays::compareUnsigned);
        scalars.forEach(
                scalar -> terms.add(instantOf(scalar) == null ? plain(scalar) : text(DATE_TIME_TEXT, (String) scalar)));
        return terms.toArray(byte[][]::new);
    }

    /** Returns the terms of the scalars that lie on one side of a bound. */
    static List<Interval> range(Comparison comparison, Object bound) {
        if (!(bound instanceof String text)) {
            return List.of(side(comparison, plain(bound)));
        }
        byte[] forDateTimes =
                instantOf(text) instanceof String instant ? text(INSTANT, instant) : text(DATE_TIME_TEXT, text);
        return List.of(side(comparison, text(STRING, text)), side(comparison, forDateTimes));
    }

    static List<Interval> startingWith(String prefix) {
        return List.of(
                Interval.startingWith(text(STRING, prefix)), Interval.startingWith(text(DATE_TIME_TEXT, prefix)));
    }

    static boolean isDateTime(Object scalar) {
        return instantOf(scalar) != null;
    }

    /** The inverse of {@link #plain}. A number that is whole comes back as a long, however it was written. */
    static Object scalarOf(byte[] term) {
        return switch (term[0]) {
            case BOOLEAN -> term[1] == 1;
            case NUMBER -> numberOf(ByteBuffer.wrap(Arrays.copyOf(term, 1 + Long.BYTES + Short.BYTES)));
            default -> new String(term, 1, term.length - 1, UTF_8);
        };
    }

    /** Returns the least byte string above this one. */
    static byte[] successor(byte[] bytes) {
        return Arrays.copyOf(bytes, bytes.length + 1);
    }

    /** Returns the term of a scalar, taking a date-time for a string like any other. */
    static byte[] plain(Object scalar) {
        return switch (scalar) {
            case Boolean flag -> new byte[] {BOOLEAN, (byte) (flag ? 1 : 0)};
            case Long integer -> integer(integer);
            case Double number -> number(number, 0);
            case String text -> text(STRING, text);
            default -> throw new IllegalArgumentException("not a scalar: " + Values.describe(scalar));
        };
    }

    private static @Nullable String instantOf(Object scalar) {
        return scalar instanceof String text ? DateTimes.sortable(text) : null;
    }

    private static Interval side(Comparison comparison, byte[] term) {
        byte[] kindStart = {term[0]};
        byte[] kindEnd = {(byte) (term[0] + 1)};
        return switch (comparison) {
            case GT -> new Interval(successor(term), kindEnd);
            case GTE -> new Interval(term, kindEnd);
            case LT -> new Interval(kindStart, term);
            case LTE -> new Interval(kindStart, successor(term));
        };
    }

    /** UTF-8 sorts by code point, which Java's own UTF-16 order does not. */
    private static byte[] text(byte kind, String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        return ByteBuffer.allocate(1 + utf8.length).put(kind).put(utf8).array();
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

    private static Object numberOf(ByteBuffer term) {
        long ordered = term.getLong(1);
        double floor = Double.longBitsToDouble(ordered < 0 ? ordered & Long.MAX_VALUE : ~ordered);
        if (floor == Math.rint(floor) && floor >= -0x1p63 && floor < 0x1p63) {
            return (long) floor + term.getShort(1 + Long.BYTES);
        }
        return floor;
    }
}
