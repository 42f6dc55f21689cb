package io.hakes.index.embedded;

import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Parallel;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowStore;
import java.util.List;
import java.util.stream.IntStream;

/** Makes a new generation beside the one that is serving, which goes on serving if this fails. */
final class Rebuild {
    /** Points that are encoded between two turns at the store's lock. */
    private static final int BATCH = 1024;

    private Rebuild() {}

    static void run(Store store, BuildOptions options) {
        Generation generation = Generation.of(fit(store, options));
        try (View older = store.startFilling(generation)) {
            for (int first = 0; first < older.points().slots(); first += BATCH) {
                int[] slots = IntStream.range(first, first + BATCH)
                        .filter(older.points()::isLive)
                        .toArray();
                store.backfill(encode(generation.insert(), older, slots));
            }
            store.serve(generation);
        } finally {
            store.stopFilling();
        }
    }

    private static InsertParameters fit(Store store, BuildOptions options) {
        try (View view = store.acquire()) {
            if (view.points().live() == 0) {
                throw new IllegalStateException("an index cannot be built from no points");
            }
            BuildPlan plan = options.plan(view.points().live(), store.dimension);
            return BaseBuilder.build(store.metric, new ViewCorpus(view).largeSample(plan.sampleSize()), plan, _ -> {});
        }
    }

    private static List<Change.Backfill> encode(InsertParameters insert, View view, int[] slots) {
        RowStore rows = view.points().rows();
        byte[][] codes = Parallel.encode(insert, view.vectors(slots));
        return IntStream.range(0, slots.length)
                .mapToObj(i -> Row.upserted(
                        rows.key(slots[i]), rows.id(slots[i]), Metadata.EMPTY, FilterTable.payload(0, codes[i])))
                .map(Change.Backfill::new)
                .toList();
    }
}
