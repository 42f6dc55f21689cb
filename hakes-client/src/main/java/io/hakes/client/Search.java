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
