package io.hakes.index.embedded;

import io.hakes.index.metadata.Ordering;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Which points {@link HakesIndex#scroll} walks over. Immutable. */
public final class Scroll {
    final @Nullable Filter condition;

    final @Nullable Ordering ordering;

    private Scroll(@Nullable Filter condition, @Nullable Ordering ordering) {
        this.ordering = ordering;
        this.condition = condition;
    }

    /** Walks over every point. */
    public static Scroll all() {
        return new Scroll(null, null);
    }

    /** Walks over the points that match a filter. */
    public static Scroll matching(Filter filter) {
        return new Scroll(Objects.requireNonNull(filter), null);
    }

    /**
     * Walks in the rising order of a key: booleans, then numbers, then strings, with date-times by their instants. A
     * list stands at its least element, points without a value come last, and ties go to the lower id.
     */
    public Scroll orderBy(String key) {
        return new Scroll(condition, new Ordering(key, false));
    }

    /** As {@link #orderBy}, in falling order. A list stands at its greatest element, and the rest is the same. */
    public Scroll orderByDescending(String key) {
        return new Scroll(condition, new Ordering(key, true));
    }
}
