package io.hakes.client;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A point that a search found.
 *
 * @param point with the parts that the search included
 * @param score exact: by the collection's {@link Metric}, by BM25 in a keyword search, or fused in a hybrid one
 * @param vectorScore in a hybrid search, if the vector side listed the point
 * @param keywordScore in a hybrid search, if the keyword side listed the point
 */
public record Hit(
        Point point,
        float score,
        @Nullable Float vectorScore,
        @Nullable Float keywordScore) {

    /** Makes a hit of a search that has one side. */
    public Hit(Point point, float score) {
        this(point, score, null, null);
    }

    public String id() {
        return point.id();
    }

    public Map<String, Object> metadata() {
        return point.metadata();
    }

    public @Nullable String document() {
        return point.document();
    }
}
