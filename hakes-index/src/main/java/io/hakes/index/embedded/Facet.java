package io.hakes.index.embedded;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value of a key, and how many points have it. Immutable. */
public final class Facet {

    private final Object value;
    private final long count;

    Facet(Object value, long count) {
        this.value = value;
        this.count = count;
    }

    /** Returns a {@code String}, a {@code Boolean}, a {@code Long} for a whole number, or else a {@code Double}. */
    public Object value() {
        return value;
    }

    /** Returns the number of points. */
    public long count() {
        return count;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Facet that && value.equals(that.value) && count == that.count;
    }

    @Override
    public int hashCode() {
        return Objects.hash(value, count);
    }

    @Override
    public String toString() {
        return "Facet[value=" + value + ", count=" + count + "]";
    }
}
