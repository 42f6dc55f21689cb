package io.hakes.index.metadata;

import java.util.Arrays;
import java.util.Comparator;

/**
 * An order of rows by a key. A row with several values stands at the first of them, rows with none come last in either
 * direction, and ties go to the lower id.
 */
public record Ordering(String key, boolean descending) implements Comparator<Ordering.Position> {

    /**
     * A row's place.
     *
     * @param value its {@link TermCursor sort value}, or no bytes if it has none
     * @param id its id in UTF-8
     */
    public record Position(byte[] value, byte[] id) {}

    public Ordering {
        key = Values.key(key);
    }

    @Override
    public int compare(Position one, Position other) {
        int byValue = compareValues(one.value(), other.value());
        return byValue != 0 ? byValue : Arrays.compareUnsigned(one.id(), other.id());
    }

    int compareValues(byte[] one, byte[] other) {
        if (one.length == 0 || other.length == 0) {
            return Integer.compare(other.length, one.length);
        }
        return descending ? Arrays.compareUnsigned(other, one) : Arrays.compareUnsigned(one, other);
    }
}
