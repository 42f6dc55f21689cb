package io.hakes.index.embedded;

import io.hakes.index.Tuning;
import io.hakes.index.search.Effort;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A search for the closest points. Immutable: each method returns a changed copy. Of {@link #recall}, {@link #tuning}
 * and {@link #exact}, the last one called holds. With none, a search works as hard as
 * {@link HakesIndex#search(float[], int)} does.
 *
 * <pre>{@code Search.near(query).k(5).filter(Filter.where("lang").eq("en")).recall(0.99)}</pre>
 */
public final class Search {
    private static final int DEFAULT_K = 10;

    final float[] query;
    final int count;
    final @Nullable Filter condition;
    final Effort effort;

    private Search(float[] query, int count, @Nullable Filter condition, Effort effort) {
        this.query = query;
        this.count = count;
        this.condition = condition;
        this.effort = effort;
    }

    /** Starts a search for the ten points that are closest to a vector. */
    public static Search near(float[] vector) {
        return new Search(vector.clone(), DEFAULT_K, null, new Effort.Default());
    }

    /** Sets the number of results, which must be at least 1. There are fewer only if fewer points match. */
    public Search k(int results) {
        return new Search(query, checkK(results), condition, effort);
    }

    /** Searches only among the points that match this filter, in place of any that was set before. */
    public Search filter(Filter filter) {
        return new Search(query, count, Objects.requireNonNull(filter), effort);
    }

    /** Aims at a recall above 0 and at most 1, as {@link HakesIndex#search(float[], int, double)} does. */
    public Search recall(double recall) {
        return new Search(query, count, condition, aimAt(recall));
    }

    /**
     * Works as hard as the tuning says. A filter widens the search by itself, to make up for the points that fail it.
     */
    public Search tuning(Tuning tuning) {
        return new Search(query, count, condition, new Effort.Given(Objects.requireNonNull(tuning)));
    }

    /** Scores every point that matches. Ties go to the lower id. */
    public Search exact() {
        return new Search(query, count, condition, new Effort.Exact());
    }

    static int checkK(int k) {
        if (k < 1) {
            throw new IllegalArgumentException("k must be at least 1, but is " + k);
        }
        return k;
    }

    static Effort aimAt(double recall) {
        if (!(recall > 0 && recall <= 1)) {
            throw new IllegalArgumentException("recall must be above 0 and at most 1, but is " + recall);
        }
        return new Effort.Recall(recall, false);
    }
}
