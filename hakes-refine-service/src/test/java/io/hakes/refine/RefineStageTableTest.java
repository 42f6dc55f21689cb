package io.hakes.refine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.core.worker.ComputePools;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.LastHit;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.segment.Expiry;
import io.hakes.index.segment.Lifetime;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Write 1 stores point {@code i} as {@code p<i>}, with metadata and a document of 1,000 characters. */
class RefineStageTableTest {
    private static final int DIMENSION = 16;
    private static final float[][] POINTS = Points.correlated(200, DIMENSION, 0, 1);
    private static final String DOCUMENT = "d".repeat(1000);
    private static final StreamId SHARD = new StreamId(Role.REFINE, 0, 0);
    private static final CallTarget LATEST = new CallTarget("c", SHARD, 0, 0);
    private static final long NO_LIMIT = Long.MAX_VALUE;

    private final ComputePools pools = new ComputePools();
    private RefineStageTable stage;

    @BeforeEach
    void open() {
        load(announcement(Metric.L2));
    }

    @AfterEach
    void close() {
        stage.close();
        pools.close();
    }

    @ParameterizedTest
    @EnumSource
    void eachQueryOfAMixedBatchGetsTheHitsAndScoresOfABruteForceSearch(Metric metric) {
        reopen(announcement(metric));
        int[] third = Points.nearest(metric, POINTS, POINTS[2], 8);
        StoredPoint last = rank(1, query(2, 3, null)).getLast();
        List<RefineCall.Query> queries = List.of(
                query(0, 3, null),
                query(199, 5, keys(50)),
                new RefineCall.Query(POINTS[2], 5, null, Include.NOTHING, new LastHit(last.score(), last.id())),
                query(3, 7, null));

        List<RefineCall.Hits> hits = ask(LATEST, new RefineCall.Rank(queries, 1, NO_LIMIT));

        assertHits(hits.get(0), metric, 0, Points.nearest(metric, POINTS, POINTS[0], 3));
        assertHits(hits.get(1), metric, 199, Points.nearest(metric, Arrays.copyOf(POINTS, 50), POINTS[199], 5));
        assertHits(hits.get(2), metric, 2, Arrays.copyOfRange(third, 3, 8));
        assertHits(hits.get(3), metric, 3, Points.nearest(metric, POINTS, POINTS[3], 7));
        assertThat(hits.get(2).passedOver()).isEqualTo(3);
    }

    @Test
    void aSearchAsOfAnEarlierWriteStillRanksAPointThatHasBeenDeletedSince() {
        stage.table().apply(2, List.of(new Change.Delete("p0")));

        assertThat(ids(rank(1, query(0, 1, null)))).containsExactly("p0");
        assertThat(ids(rank(1, query(0, 1, keys(10))))).containsExactly("p0");
        assertThat(ids(rank(2, query(0, 1, null))))
                .containsExactly("p" + Points.nearest(Metric.L2, POINTS, POINTS[0], 2)[1]);
    }

    @Test
    void aCallThatNeedsACompactedRowIsStaleUnlessItMaySkipIt() throws IOException {
        stage.table().apply(2, List.of(new Change.Delete("p0")));
        compact();

        assertFails(ErrorCode.STALE, "no longer holds", () -> rank(1, query(0, 1, null)));
        assertFails(ErrorCode.STALE, "no longer holds", () -> rank(2, query(0, 1, keys(2))));
        assertFails(ErrorCode.STALE, "no longer holds", () -> fetch(keys(2), Include.NOTHING, NO_LIMIT));
        assertFails(ErrorCode.STALE, "as of write 1", () -> ask(LATEST, new RefineCall.Hold(1)));
        assertThat(ids(ask(LATEST, new RefineCall.Fetch(keys(2), Include.NOTHING, true, NO_LIMIT))))
                .containsExactly("p1");
    }

    @Test
    void aFetchReturnsOnlyThePartsThatItAsksFor() {
        StoredPoint whole = fetch(keys(1), Include.EVERYTHING, NO_LIMIT).getFirst();
        StoredPoint part = fetch(keys(1), Include.valuesAt("n"), NO_LIMIT).getFirst();

        assertThat(whole.vector()).isEqualTo(POINTS[0]);
        assertThat(whole.document()).isEqualTo(DOCUMENT);
        assertThat(whole.metadata()).isEqualTo(metadata(0));
        assertThat(part.vector()).isNull();
        assertThat(part.document()).isNull();
        assertThat(part.metadata()).isEqualTo(Metadata.of(Map.of("n", List.of(0))));
    }

    @Test
    void aResponseMayReachItsSizeLimitButNotPassIt() {
        long bytes = fetch(keys(3), Include.EVERYTHING, NO_LIMIT).stream()
                .mapToLong(StoredPoint::bytes)
                .sum();

        assertThat(bytes).isGreaterThan(3L * (DOCUMENT.length() + DIMENSION * Float.BYTES));
        assertThat(fetch(keys(3), Include.EVERYTHING, bytes)).hasSize(3);
        assertFails(ErrorCode.LIMIT_EXCEEDED, "include less", () -> fetch(keys(3), Include.EVERYTHING, bytes - 1));
        assertThat(fetch(keys(3), Include.VECTOR, bytes - 1)).hasSize(3);
    }

    @Test
    void theQueriesOfABatchShareOneSizeLimit() {
        RefineCall.Query one = new RefineCall.Query(POINTS[0], 1, null, Include.EVERYTHING, null);

        assertThat(ask(LATEST, new RefineCall.Rank(List.of(one), 1, 1500))).hasSize(1);
        assertFails(
                ErrorCode.LIMIT_EXCEEDED,
                "1500 bytes",
                () -> ask(LATEST, new RefineCall.Rank(List.of(one, one), 1, 1500)));
    }

    @Test
    void aScanOfLargePointsComesInSeveralResponsesThatListEachOnce() {
        String megabyte = "d".repeat(1 << 20);
        stage.table()
                .apply(
                        2,
                        IntStream.range(0, 6)
                                .mapToObj(n -> put(2, n, megabyte, Lifetime.UNTIMED))
                                .toList());

        List<StoredPoint> first = scan(LATEST, RowKeys.of(2, 0) - 1, Long.MAX_VALUE);
        List<StoredPoint> second = scan(LATEST, first.getLast().origin(), Long.MAX_VALUE);

        assertThat(ids(first)).containsExactly("p0", "p1", "p2", "p3");
        assertThat(ids(second)).containsExactly("p4", "p5");
        assertThat(scan(LATEST, second.getLast().origin(), Long.MAX_VALUE)).isEmpty();
    }

    @Test
    void aScanStaysBetweenItsBoundsAndAMetadataUpdateDoesNotMoveAPoint() {
        stage.table().apply(2, List.of(new Change.Patch(RowKeys.of(2, 0), "p4", MetadataPatch.of(Map.of("n", -1)))));

        assertThat(ids(scan(LATEST, RowKeys.of(1, 2), RowKeys.of(1, 6)))).containsExactly("p3", "p4", "p5");
    }

    @Test
    void anExpiredPointIsHiddenFromASearchButNotFromTheScanOfABuild() {
        stage.table().apply(2, List.of(put(2, 0, DOCUMENT, Lifetime.until(Instant.ofEpochMilli(50)))));
        CallTarget expired = new CallTarget("c", SHARD, 0, 0, Long.MAX_VALUE, Expiry.at(50));

        RefineCall.Rank all = new RefineCall.Rank(List.of(query(0, POINTS.length, null)), 2, NO_LIMIT);
        assertThat(ids(ask(expired, all).getFirst().points()))
                .hasSize(POINTS.length - 1)
                .doesNotContain("p0");
        assertThat(ids(scan(expired, 0, Long.MAX_VALUE))).hasSize(POINTS.length).contains("p0");
    }

    @Test
    void aHeldSnapshotKeepsItsPointsThroughWritesAndCompaction() throws IOException {
        stage.table().apply(2, List.of(new Change.Delete("p0")));
        assertThat(ask(LATEST, new RefineCall.Hold(1))).isEqualTo(POINTS.length);
        stage.table().apply(3, List.of(put(3, 1, "replaced", Lifetime.UNTIMED), new Change.Delete("p2")));
        compact();

        List<StoredPoint> held = ask(LATEST, new RefineCall.ScanHeld(1, 0));

        assertThat(held.stream().map(StoredPoint::vector).toArray(float[][]::new))
                .isDeepEqualTo(POINTS);
        assertThat(held).extracting(StoredPoint::document).containsOnly(DOCUMENT);
        assertFails(ErrorCode.STALE, "as of write 2", () -> ask(LATEST, new RefineCall.ScanHeld(2, 0)));
    }

    @Test
    void aReplicaThatHoldsNoSnapshotTakesItForAScan() {
        stage.table().apply(2, List.of(new Change.Delete("p0")));

        assertThat(ids(ask(LATEST, new RefineCall.ScanHeld(1, 0))))
                .hasSize(POINTS.length)
                .startsWith("p0");
    }

    @Test
    void closingReleasesTheHeldSnapshotsAndMakesEveryCallStale() {
        Snapshot<?> snapshot = stage.table().acquire();
        snapshot.close();
        ask(LATEST, new RefineCall.Hold(1));

        stage.close();

        // The thread that served the call closes its own reference before it responds.
        assertThat(snapshot.tryRetain()).isFalse();
        assertFails(ErrorCode.STALE, "replaced", () -> ask(LATEST, new RefineCall.ScanHeld(1, 0)));
        assertFails(ErrorCode.STALE, "replaced", () -> rank(1, query(0, 1, null)));
    }

    @Test
    void theSetupEntriesRecreateATableOfTheSameDimensionAndMetric() {
        reopen(announcement(Metric.DOT));
        assertThat(stage.setupEntries()).hasSize(1);
        byte[] stored = EntryCodec.encode(stage.setupEntries().getFirst().get());

        reopen((LogEntry.Announce) EntryCodec.decode(stored, 0));

        RefineCall.Rank rank = new RefineCall.Rank(List.of(query(0, 5, null)), 1, NO_LIMIT);
        assertHits(ask(LATEST, rank).getFirst(), Metric.DOT, 0, Points.nearest(Metric.DOT, POINTS, POINTS[0], 5));
    }

    private static LogEntry.Announce announcement(Metric metric) {
        return new LogEntry.Announce(0, DIMENSION, metric, new byte[0], null);
    }

    private void reopen(LogEntry.Announce announcement) {
        stage.close();
        load(announcement);
    }

    private void load(LogEntry.Announce announcement) {
        stage = new RefineStageTable(announcement, pools);
        List<Change> puts = IntStream.range(0, POINTS.length)
                .mapToObj(n -> put(1, n, DOCUMENT, Lifetime.UNTIMED))
                .toList();
        stage.table().apply(1, puts);
    }

    private static Change put(long sequence, int n, String document, Lifetime lifetime) {
        byte[] payload = VectorTable.payload(POINTS[n], document);
        return new Change.Put(Row.upserted(RowKeys.of(sequence, n), "p" + n, metadata(n), payload, lifetime));
    }

    private static Metadata metadata(int n) {
        return Metadata.of(Map.of("n", n, "colour", "red"));
    }

    /** Returns the row keys that write 1 gave to its first points. */
    private static long[] keys(int count) {
        return IntStream.range(0, count).mapToLong(n -> RowKeys.of(1, n)).toArray();
    }

    private static RefineCall.Query query(int point, int k, long[] candidates) {
        return new RefineCall.Query(POINTS[point], k, candidates, Include.NOTHING, null);
    }

    private static List<String> ids(List<StoredPoint> points) {
        return points.stream().map(StoredPoint::id).toList();
    }

    private static void assertHits(RefineCall.Hits hits, Metric metric, int query, int[] expected) {
        assertThat(ids(hits.points()))
                .isEqualTo(Arrays.stream(expected).mapToObj(n -> "p" + n).toList());
        for (int i = 0; i < expected.length; i++) {
            assertThat((double) hits.points().get(i).score())
                    .isCloseTo(Points.score(metric, POINTS[query], POINTS[expected[i]]), within(1e-4));
        }
    }

    private List<StoredPoint> rank(long at, RefineCall.Query query) {
        return ask(LATEST, new RefineCall.Rank(List.of(query), at, NO_LIMIT))
                .getFirst()
                .points();
    }

    private List<StoredPoint> fetch(long[] keys, Include include, long maxBytes) {
        return ask(LATEST, new RefineCall.Fetch(keys, include, false, maxBytes));
    }

    private List<StoredPoint> scan(CallTarget target, long after, long before) {
        return ask(target, new RefineCall.Scan(after, before, Include.EVERYTHING));
    }

    @SuppressWarnings("unchecked") // A stage responds with the type that the call declares.
    private <R> R ask(CallTarget target, StageCall<R> call) {
        return (R) stage.answer(target, call).block(Duration.ofMinutes(1));
    }

    private void compact() throws IOException {
        Compaction compaction = stage.table().planCompaction(Compaction.Goal.THOROUGH);
        while (!compaction.isDone()) {
            compaction.step(null);
        }
    }

    private static void assertFails(ErrorCode code, String detail, ThrowingCallable call) {
        assertThatThrownBy(call)
                .hasMessageContaining(detail)
                .isInstanceOfSatisfying(
                        HakesException.class, error -> assertThat(error.code()).isEqualTo(code));
    }
}
