package io.hakes.client;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A search for the closest points. Give at most one of {@link #recall}, {@link #exact} and {@link #tuning}. */
public final class Search {
    final Body body;

    private Search(Body body) {
        this.body = body;
    }

    public static Search near(float... vector) {
        return new Search(Body.EMPTY.with("vector", Json.vector(vector)));
    }

    /** Searches from a stored point, and leaves that point out. */
    public static Search nearId(String id) {
        return new Search(Body.EMPTY.with("id", id));
    }

    /** Searches by plain words: by keywords, by the collection's embedder, or by both if it has both. */
    public static Search byText(String text) {
        return new Search(Body.EMPTY).text(text);
    }

    /** Adds words to a search by vector, which makes it hybrid if the collection has a keyword index. */
    public Search text(String text) {
        return with("text", text);
    }

    /** Uses only the vector side. */
    public Search vectorOnly() {
        return with("mode", "vector");
    }

    /** Uses only the keyword side. */
    public Search keywordsOnly() {
        return with("mode", "keyword");
    }

    /** Uses both sides, and fails if the collection cannot serve one. */
    public Search hybrid() {
        return with("mode", "hybrid");
    }

    /** Sets the keyword side's share of a fused score, from 0 to 1; the default is 0.5. */
    public Search keywordWeight(double weight) {
        return new Search(body.withIn("fusion", "keywordWeight", weight));
    }

    /** Fuses the two sides by their hits' ranks, and not by their scores. */
    public Search fuseByRank() {
        return new Search(body.withIn("fusion", "method", "rrf"));
    }

    /** Sets the number of hits; the default is 10. */
    public Search k(int hits) {
        return with("k", hits);
    }

    public Search filter(Filter filter) {
        return with("filter", filter.json());
    }

    /** Drops hits that score below this or, for {@link Metric#L2}, above it. */
    public Search scoreThreshold(double score) {
        return with("scoreThreshold", score);
    }

    /** Picks the parts of each hit; the default is the metadata and the document. */
    public Search include(Include... parts) {
        return with("include", Json.names(Arrays.asList(parts)));
    }

    /** Returns at most one hit for each value of a metadata key, such as one chunk of each document. */
    public Search groupBy(String key) {
        return groupBy(key, 1);
    }

    /** Returns k hits with at most {@code size} for each value of a key. A point without it is a group of its own. */
    public Search groupBy(String key, int size) {
        return with("groupBy", Body.EMPTY.with("key", key).with("size", size));
    }

    /** Prefers hits that differ from each other, by maximal marginal relevance: from 0, not at all, to 1. */
    public Search diversity(double weight) {
        return with("diversity", weight);
    }

    /** Skips this many of the closest hits. In an approximate search pages may overlap, unlike with {@link #after}. */
    public Search offset(int hits) {
        return with("offset", hits);
    }

    /**
     * Returns the hits that follow this one, the last of the page before. No hit is repeated. It cannot go with
     * {@link #offset}, {@link #groupBy} or {@link #diversity}.
     */
    public Search after(Hit last) {
        return after(last.score(), last.id());
    }

    /** As {@link #after(Hit)}, for a hit of which only the score and the id were kept. */
    public Search after(float score, String id) {
        // Widened, because the shortest decimal of a float may turn into its neighbour when it is read as a double.
        return with("after", Body.EMPTY.with("score", (double) score).with("id", id));
    }

    /** Aims for this recall in place of the collection's target. */
    public Search recall(double recall) {
        return with("recall", recall);
    }

    /** Scores every point. */
    public Search exact() {
        return with("exact", true);
    }

    /** Scans {@code nprobe} partitions, and ranks the best {@code candidates} of their points exactly. */
    public Search tuning(int nprobe, int candidates) {
        return new Search(body.withIn("tuning", "nprobe", nprobe).withIn("tuning", "candidates", candidates));
    }

    /** Lets a search with a {@link #tuning} stop scanning once partitions no longer add candidates. */
    public Search earlyTermination() {
        return new Search(body.withIn("tuning", "earlyTermination", true));
    }

    /** As {@link #earlyTermination()}, with the paper's t and n_t given. */
    public Search earlyTermination(double threshold, int patience) {
        Body rule = Body.EMPTY.with("threshold", threshold).with("patience", patience);
        return new Search(body.withIn("tuning", "earlyTermination", rule));
    }

    /** Takes an answer without the shards that are down, rather than an error. See {@link Hits#partial}. */
    public Search allowPartial() {
        return with("allowPartial", true);
    }

    /** Asks for {@link Hits#explanation}. */
    public Search explain() {
        return with("explain", true);
    }

    private Search with(String field, @Nullable Object value) {
        return new Search(body.with(field, value));
    }
}
