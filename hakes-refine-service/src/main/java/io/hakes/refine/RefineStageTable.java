package io.hakes.refine;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.core.worker.ComputePools;
import io.hakes.core.worker.StageTable;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.segment.Expiry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * Answers {@link RefineCall}s from the {@link VectorTable} of one placement on one refine shard. A replica owns it, and
 * each call reads one snapshot on a thread of {@link ComputePools}.
 */
final class RefineStageTable implements StageTable {
    private static final int SCAN_POINTS = 2048;
    private static final int SCAN_BYTES = 4 << 20;

    private final LogEntry.Announce announcement;
    private final VectorTable table;
    private final ComputePools pools;
    private final HeldSnapshots held;

    RefineStageTable(LogEntry.Announce announcement, ComputePools pools) {
        this.announcement = announcement;
        this.pools = pools;
        table = new VectorTable(announcement.dimension(), announcement.metric());
        held = new HeldSnapshots(table);
    }

    @Override
    public VectorTable table() {
        return table;
    }

    @Override
    public List<Supplier<LogEntry>> setupEntries() {
        return List.of(() -> announcement);
    }

    @Override
    public Mono<?> answer(CallTarget target, StageCall<?> call) {
        return pools.run(call.isHeavy(), () -> {
            try (Snapshot<KeyIndex> snapshot = snapshotFor((RefineCall<?>) call)) {
                // A build copies expired points too, since both stages must hold the same rows until they are deleted.
                Expiry expiry = call instanceof RefineCall.Scan || call instanceof RefineCall.Sample
                        ? Expiry.NONE
                        : target.expiry();
                return compute((RefineCall<?>) call, snapshot.view(snapshot.sequence(), expiry));
            }
        });
    }

    @Override
    public void close() {
        table.close();
        held.close();
    }

    private Snapshot<KeyIndex> snapshotFor(RefineCall<?> call) {
        return switch (call) {
            case RefineCall.Hold hold -> held.acquire(hold.at());
            case RefineCall.ScanHeld scan -> held.acquire(scan.at());
            default -> table.acquire();
        };
    }

    private Object compute(RefineCall<?> call, Snapshot<KeyIndex> snapshot) {
        return switch (call) {
            case RefineCall.Rank rank -> rank(snapshot, rank);
            case RefineCall.Fetch fetch -> fetch(snapshot, fetch);
            case RefineCall.Sample sample ->
                Arrays.stream(snapshot.sample(sample.count(), sample.seed()))
                        .mapToLong(snapshot.rows()::key)
                        .toArray();
            case RefineCall.Scan scan -> scan(snapshot, scan.after(), scan.before(), scan.include());
            case RefineCall.Hold _ -> (long) snapshot.live();
            case RefineCall.ScanHeld scan -> scan(snapshot, scan.after(), Long.MAX_VALUE, Include.EVERYTHING);
        };
    }

    private List<RefineCall.Hits> rank(Snapshot<KeyIndex> snapshot, RefineCall.Rank rank) {
        PointReader reader = new PointReader(table, snapshot, rank.maxBytes());
        Iterator<Ranking> exact = rankAll(snapshot, rank).iterator();
        List<RefineCall.Hits> hits = new ArrayList<>();
        for (RefineCall.Query query : rank.queries()) {
            Ranking ranking = query.keys() instanceof long[] keys
                    ? refine(snapshot, query, keys)
                    : query.after() == null
                            ? exact.next()
                            : table.rankAll(snapshot, query.vector(), rank.at(), query.k(), query.after());
            hits.add(new RefineCall.Hits(reader.read(ranking, query.k(), query.include()), ranking.passedOver()));
        }
        return hits;
    }

    private List<StoredPoint> fetch(Snapshot<KeyIndex> snapshot, RefineCall.Fetch fetch) {
        int[] slots = Arrays.stream(fetch.keys())
                .mapToInt(key -> KeyIndex.find(snapshot, key))
                .filter(slot -> slot != SlotMap.ABSENT)
                .toArray();
        if (slots.length < fetch.keys().length && !fetch.skipGone()) {
            throw compactedAway();
        }
        PointReader reader = new PointReader(table, snapshot, fetch.maxBytes());
        return Arrays.stream(slots)
                .mapToObj(slot -> reader.read(slot, fetch.include()))
                .toList();
    }

    private List<StoredPoint> scan(Snapshot<KeyIndex> snapshot, long after, long before, Include include) {
        PointReader reader = new PointReader(table, snapshot, Long.MAX_VALUE);
        return Arrays.stream(snapshot.scroll(after, SCAN_POINTS))
                .takeWhile(slot -> snapshot.rows().origin(slot) < before && reader.bytes() < SCAN_BYTES)
                .mapToObj(slot -> {
                    // Verify first: a backup or another shard gives the copy a new checksum, which would hide damage.
                    snapshot.rows().verifyPayload(slot);
                    return reader.read(slot, include);
                })
                .toList();
    }

    private Ranking refine(Snapshot<KeyIndex> snapshot, RefineCall.Query query, long[] keys) {
        try {
            return table.refine(snapshot, query.vector(), keys, query.k(), query.after());
        } catch (NoSuchElementException e) {
            throw compactedAway();
        }
    }

    /**
     * Answers a call's exact searches in one pass over the vectors, except those that continue an earlier page of
     * results.
     */
    private List<Ranking> rankAll(Snapshot<KeyIndex> snapshot, RefineCall.Rank rank) {
        List<RefineCall.Query> exact = new ArrayList<>(rank.queries());
        exact.removeIf(query -> query.keys() != null);
        if (!exact.isEmpty() && snapshot.horizon() > rank.at()) {
            throw compactedAway();
        }
        exact.removeIf(query -> query.after() != null);
        if (exact.isEmpty()) {
            return List.of();
        }
        int k = exact.stream().mapToInt(RefineCall.Query::k).max().orElseThrow();
        return List.of(table.rankAll(
                snapshot, exact.stream().map(RefineCall.Query::vector).toArray(float[][]::new), rank.at(), k));
    }

    private static HakesException compactedAway() {
        return ErrorCode.STALE.because("the refine stage no longer holds a version that the filter stage named");
    }
}
