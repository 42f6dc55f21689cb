package io.hakes.index.embedded;

import static java.util.Objects.requireNonNull;

import io.hakes.index.build.Parallel;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.lifecycle.IndexBuild;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowStore;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The generation that an {@link IndexBuild} makes in a store. Closing drops it, unless it has been activated. */
final class PendingGeneration implements IndexBuild.Target, AutoCloseable {
    /** Points that are encoded between two uses of the store's lock. */
    private static final int BATCH = 1024;

    private final Store store;
    private @Nullable InsertParameters insert;

    /** The points that the generation has to catch up on. */
    private @Nullable View older;

    PendingGeneration(Store store) {
        this.store = store;
    }

    /** Indexes the ids and the metadata of points that were saved without such an index, and with no codes. */
    static void indexMetadata(Store store) {
        try (PendingGeneration pending = new PendingGeneration(store)) {
            pending.older = store.startFilling(null);
            pending.backfill(_ -> {});
            pending.activate();
        }
    }

    @Override
    public boolean open(IndexBuild.@Nullable Fit fit, long points) {
        if (fit != null) {
            insert = fit.parameters();
            older = store.startFilling(insert);
        }
        return fit != null;
    }

    @Override
    public void backfill(LongConsumer copied) {
        View view = requireNonNull(older);
        long count = 0;
        for (int first = 0; first < view.points().slots(); first += BATCH) {
            int[] slots = IntStream.range(first, first + BATCH)
                    .filter(view.points()::isLive)
                    .toArray();
            store.backfill(encode(view, slots));
            count += slots.length;
            copied.accept(count);
        }
    }

    @Override
    public void activate() {
        store.finishFilling();
    }

    @Override
    public void close() {
        if (older != null) {
            older.close();
        }
        store.abandonFilling();
    }

    private List<Change.Backfill> encode(View view, int[] slots) {
        RowStore rows = view.points().rows();
        byte[][] codes = insert == null ? new byte[slots.length][0] : Parallel.encode(insert, view.vectors(slots));
        return IntStream.range(0, slots.length)
                .mapToObj(i -> new Change.Backfill(new Row(
                        rows.key(slots[i]),
                        rows.origin(slots[i]),
                        rows.id(slots[i]),
                        rows.metadata(slots[i]),
                        FilterTable.payload(0, codes[i]),
                        rows.lifetime(slots[i]))))
                .toList();
    }
}
