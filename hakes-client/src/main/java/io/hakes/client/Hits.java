package io.hakes.client;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** The answer to a search: an unmodifiable list, closest first unless {@link Search#diversity} ordered it. */
public final class Hits extends AbstractList<Hit> implements RandomAccess {
    private final List<Hit> hits;
    private final boolean partial;
    private final @Nullable Explanation explanation;

    public Hits(List<Hit> hits, boolean partial) {
        this(hits, partial, null);
    }

    Hits(List<Hit> hits, boolean partial, @Nullable Explanation explanation) {
        this.explanation = explanation;
        this.hits = List.copyOf(hits);
        this.partial = partial;
    }

    /** Tells whether a shard was left out, which only {@link Search#allowPartial} permits. */
    public boolean partial() {
        return partial;
    }

    /** Returns how the search was answered, or null unless {@link Search#explain} asked. */
    public @Nullable Explanation explanation() {
        return explanation;
    }

    @Override
    public Hit get(int index) {
        return hits.get(index);
    }

    @Override
    public int size() {
        return hits.size();
    }
}
