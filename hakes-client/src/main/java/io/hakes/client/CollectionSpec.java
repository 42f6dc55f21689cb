package io.hakes.client;

import java.time.Duration;

/** A collection to create. The server chooses whatever is left out. */
public final class CollectionSpec {
    final Body body;

    private CollectionSpec(Body body) {
        this.body = body;
    }

    public static CollectionSpec of(int dimension, Metric metric) {
        return new CollectionSpec(Body.EMPTY.with("dimension", dimension).with("metric", Json.name(metric)));
    }

    /** Starts a collection whose vectors the server makes from documents, with one of its {@link Embedder}s. */
    public static CollectionSpec embeddedBy(String embedder) {
        return new CollectionSpec(Body.EMPTY.with("embedder", embedder));
    }

    /** Sets the metric, which for a collection with an embedder is otherwise the server's choice. */
    public CollectionSpec metric(Metric metric) {
        return new CollectionSpec(body.with("metric", Json.name(metric)));
    }

    /** Makes every point belong to a {@link HakesCollection#tenant tenant}. This cannot be changed later. */
    public CollectionSpec multiTenant() {
        return new CollectionSpec(body.with("multiTenant", true));
    }

    /** Gives it a keyword index of its documents, in a language such as {@code english}, or {@code none} for any. */
    public CollectionSpec text(String language) {
        return new CollectionSpec(body.withIn("text", "language", language));
    }

    /** Sets the recall that searches aim for, unless they name another. */
    public CollectionSpec targetRecall(double recall) {
        return new CollectionSpec(body.with("targetRecall", recall));
    }

    /** Makes points expire this long after their last upsert, in whole seconds, unless they have their own expiry. */
    public CollectionSpec ttl(Duration ttl) {
        return new CollectionSpec(body.with("ttlSeconds", Json.seconds(ttl)));
    }

    public CollectionSpec sharding(Sharding sharding) {
        return new CollectionSpec(body.with("sharding", sharding.body()));
    }

    public CollectionSpec reducedDimension(int dimension) {
        return index("reducedDimension", dimension);
    }

    public CollectionSpec partitions(int partitions) {
        return index("partitions", partitions);
    }

    /** Sets the number of points at which the index is first built. Until then searches are exact. */
    public CollectionSpec buildThreshold(int points) {
        return index("buildThreshold", points);
    }

    /** Sets whether the server starts jobs by itself. */
    public CollectionSpec autoMaintain(boolean on) {
        return index("autoMaintain", on);
    }

    private CollectionSpec index(String option, Object value) {
        return new CollectionSpec(body.withIn("index", option, value));
    }
}
