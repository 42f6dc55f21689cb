package io.hakes.index.embedded;

import io.hakes.index.Tuning;
import io.hakes.index.refine.LastHit;
import io.hakes.index.search.Effort;
import io.hakes.index.search.HitOptions;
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

    final HitOptions options;

    private Search(float[] query, int count, @Nullable Filter condition, Effort effort, HitOptions options) {
        this.options = options;
        this.query = query;
        this.count = count;
        this.condition = condition;
        this.effort = effort;
    }

    /** Starts a search for the ten points that are closest to a vector. */
    public static Search near(float[] vector) {
        return new Search(vector.clone(), DEFAULT_K, null, new Effort.Default(), HitOptions.NONE);
    }

    /** Sets the number of results, which must be at least 1. There are fewer only if fewer points match. */
    public Search k(int results) {
        return new Search(query, checkK(results), condition, effort, options);
    }

    /** Searches only among the points that match this filter, in place of any that was set before. */
    public Search filter(Filter filter) {
        return new Search(query, count, Objects.requireNonNull(filter), effort, options);
    }

    /** Aims at a recall above 0 and at most 1, as {@link HakesIndex#search(float[], int, double)} does. */
    public Search recall(double recall) {
        return new Search(query, count, condition, aimAt(recall), options);
    }

    /**
     * Works as hard as the tuning says. A filter widens the search by itself, to make up for the points that fail it.
     */
    public Search tuning(Tuning tuning) {
        return new Search(query, count, condition, new Effort.Given(Objects.requireNonNull(tuning)), options);
    }

    /** Scores every point that matches. Ties go to the lower id. */
    public Search exact() {
        return new Search(query, count, condition, new Effort.Exact(), options);
    }

    /**
     * Returns at most {@code size} results for each value of a key, and still k in all. A point without the key is a
     * group of its own, and one with a list counts for each of its elements.
     */
    public Search groupBy(String key, int size) {
        if (size < 1) {
            throw new IllegalArgumentException("the size of a group must be at least 1, but is " + size);
        }
        HitOptions.GroupBy groups = new HitOptions.GroupBy(io.hakes.index.metadata.MetadataFilter.checkKey(key), size);
        return with(new HitOptions(options.offset(), options.after(), groups, options.diversity()));
    }

    /**
     * Prefers results that differ from each other, by maximal marginal relevance: not at all at 0, and above all at 1.
     * They come in the order in which they were chosen.
     */
    public Search diversity(double weight) {
        if (!(weight >= 0 && weight <= 1)) {
            throw new IllegalArgumentException("diversity must be from 0 to 1, but is " + weight);
        }
        return with(new HitOptions(options.offset(), options.after(), options.groupBy(), weight));
    }

    /** Skips so many results. Unless the search is exact, two pages may then share one; {@link #after} avoids that. */
    public Search offset(int skipped) {
        if (skipped < 0) {
            throw new IllegalArgumentException("offset cannot be negative, but is " + skipped);
        }
        return with(new HitOptions(skipped, options.after(), options.groupBy(), options.diversity()));
    }

    /**
     * Returns the page that follows a result of the same search. This cannot go with {@link #offset}, {@link #groupBy}
     * or {@link #diversity}.
     */
    public Search after(float score, String id) {
        if (!Float.isFinite(score)) {
            throw new IllegalArgumentException("the score of a result is finite, and not " + score);
        }
        LastHit last = new LastHit(score, Objects.requireNonNull(id));
        return with(new HitOptions(options.offset(), last, options.groupBy(), options.diversity()));
    }

    private Search with(HitOptions changed) {
        return new Search(query, count, condition, effort, changed);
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
