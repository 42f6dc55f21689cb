package io.hakes.client;

/** A request to count the points that have each value of one metadata key. */
public final class Facet {
    final Body body;

    private Facet(Body body) {
        this.body = body;
    }

    /** Counts the values of a key, which may be a dotted path. */
    public static Facet of(String key) {
        return new Facet(Body.EMPTY.with("key", key));
    }

    /** Counts only the points that match. */
    public Facet filter(Filter filter) {
        return new Facet(body.with("filter", filter.json()));
    }

    /** Sets how many of the most frequent values are returned; the default is 10. */
    public Facet limit(int values) {
        return new Facet(body.with("limit", values));
    }
}
