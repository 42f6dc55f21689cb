package io.hakes.client;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A walk over stored points, a page at a time. */
public final class Scroll {
    final Body body;

    private Scroll(Body body) {
        this.body = body;
    }

    public static Scroll all() {
        return new Scroll(Body.EMPTY);
    }

    public static Scroll matching(Filter filter) {
        return new Scroll(Body.EMPTY.with("filter", filter.json()));
    }

    /** Sets the number of points in a page; the default is 100. */
    public Scroll pageSize(int points) {
        return new Scroll(body.with("limit", points));
    }

    /** Picks the parts of each point; the default is the metadata and the document. */
    public Scroll include(Include... parts) {
        return new Scroll(body.with("include", Json.names(Arrays.asList(parts))));
    }

    /** Returns the points in ascending order of a metadata key. Those without it come last. */
    public Scroll orderBy(String key) {
        return orderBy(key, "asc");
    }

    /** Returns the points in descending order of a metadata key. Those without it come last. */
    public Scroll orderByDescending(String key) {
        return orderBy(key, "desc");
    }

    /** Goes on from a {@link Page#nextCursor}, or from the start if it is null. */
    public Scroll after(@Nullable String cursor) {
        return new Scroll(body.with("cursor", cursor));
    }

    private Scroll orderBy(String key, String direction) {
        return new Scroll(body.with("orderBy", Body.EMPTY.with("key", key).with("direction", direction)));
    }
}
