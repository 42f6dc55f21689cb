package io.hakes.index.embedded;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One result of a {@link Search}. Immutable. */
public final class ScoredPoint {
    private final Point point;
    private final float score;

    ScoredPoint(Point point, float score) {
        this.point = point;
        this.score = score;
    }

    /** Returns the point's id. */
    public String id() {
        return point.id();
    }

    /** Returns the point as the search saw it, with its metadata and its document. */
    public Point point() {
        return point;
    }

    /** Returns the exact score under the index's {@link io.hakes.index.Metric}. */
    public float score() {
        return score;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ScoredPoint that && point.equals(that.point) && Float.compare(score, that.score) == 0;
    }

    @Override
    public int hashCode() {
        return Objects.hash(point, score);
    }

    @Override
    public String toString() {
        return "ScoredPoint[score=" + score + ", " + point + "]";
    }
}
