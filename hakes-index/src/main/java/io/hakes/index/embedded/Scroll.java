package io.hakes.index.embedded;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Which points {@link HakesIndex#scroll} walks over. Immutable. */
public final class Scroll {
    final @Nullable Filter condition;

    private Scroll(@Nullable Filter condition) {
        this.condition = condition;
    }

    /** Walks over every point. */
    public static Scroll all() {
        return new Scroll(null);
    }

    /** Walks over the points that match a filter. */
    public static Scroll matching(Filter filter) {
        return new Scroll(Objects.requireNonNull(filter));
    }
}
