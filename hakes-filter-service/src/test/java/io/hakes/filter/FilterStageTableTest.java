package io.hakes.filter;

import static io.hakes.core.stage.FilterCall.Search.ACTIVE;
import static io.hakes.filter.TestIndex.BASE;
import static io.hakes.filter.TestIndex.DIMENSION;
import static io.hakes.filter.TestIndex.INSERT;
import static io.hakes.filter.TestIndex.OTHER;
import static io.hakes.filter.TestIndex.POINTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.MetadataLimit;
import io.hakes.core.stage.StageCall;
import io.hakes.core.worker.ComputePools;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.search.CandidateSelector;
import io.hakes.index.segment.Expiry;
import io.hakes.index.segment.Lifetime;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Write 1 stores point {@code i} as {@code p<i>}, with the metadata {@code n = i}, on refine shard {@code i % 3}. */
class FilterStageTableTest {
    private static final StreamId GROUP = new StreamId(Role.FILTER, 0, 0);
    private static final CallTarget LATEST = new CallTarget("c", GROUP, 1, 0);
    private static final int CANDIDATES = 100;

    private final ComputePools pools = new ComputePools();
    private final DistributionSummary batchSizes = new SimpleMeterRegistry().summary("batches");
    private FilterStageTable stage;

    @BeforeEach
    void open() {
        stage = new FilterStageTable(
                new LogEntry.Announce(1, DIMENSION, Metric.L2, INSERT.toBytes(), null), pools, batchSizes);
        stage.configure(new LogEntry.Parameters(1, Map.of(1, BASE.toBytes()), List.of(1), 1));
        load();
    }

    @AfterEach
    void close() {
        stage.close();
        pools.close();
    }

    @Test
    void eachQueryOfABatchGetsItsOwnTrueNeighboursAmongItsCandidates() {
        List<FilterCall.Query> queries =
                List.of(scan(0, CANDIDATES, null), exact(null), scan(2, CANDIDATES, null), scan(3, CANDIDATES, null));

        FilterCall.Found found = ask(LATEST, new FilterCall.Search(queries, ACTIVE, true, CandidateSelector.LIMIT));

        for (int query : new int[] {0, 2, 3}) {
            assertThat(found.candidates().get(query).keys())
                    .hasSize(CANDIDATES)
                    .doesNotHaveDuplicates()
                    .contains(keys(Arrays.stream(Points.nearest(Metric.L2, POINTS, POINTS[query], 5))));
        }
        assertThat(found.candidates().get(1)).as("every live row").isNull();
        assertThat(batchSizes.count()).isOne();
        assertThat(batchSizes.totalAmount()).isEqualTo(3);
    }

    @Test
    void aScanWithAMetadataFilterReturnsOnlyMatchesAndTheNearestOfThem() {
        FilterCall.Found found = search(LATEST, scan(999, 15, below(800)), ACTIVE);

        int nearest = Points.nearest(Metric.L2, Arrays.copyOf(POINTS, 800), POINTS[999], 1)[0];
        assertThat(found.codesScanned()[0]).isPositive();
        assertThat(found.candidates().getFirst().keys()).contains(key(nearest));
        assertThat(keysWhere(n -> n < 800))
                .contains(found.candidates().getFirst().keys());
    }

    @Test
    void anExactSearchListsEveryMatchWithItsShard() {
        FilterCall.Rows rows =
                search(LATEST, exact(below(5)), ACTIVE).candidates().getFirst();

        assertThat(rows.keys()).containsExactly(keysWhere(n -> n < 5));
        assertThat(rows.shards()).containsExactly(0, 1, 2, 0, 1);
    }

    @Test
    void queriesThatDoNotFitInTheResponseAreLeftUnanswered() {
        List<FilterCall.Query> queries = List.of(exact(below(60)), exact(below(60)), exact(below(60)));

        assertThat(ask(LATEST, new FilterCall.Search(queries, ACTIVE, true, 100))
                        .candidates())
                .hasSize(2);
    }

    @Test
    void tooManyMatchesComeInSlicesThatListEachOnceDespiteLaterWrites() {
        FilterCall.Found first = ask(LATEST, new FilterCall.Search(List.of(exact(below(500))), ACTIVE, true, 100));
        stage.table()
                .apply(
                        2,
                        IntStream.range(0, 50)
                                .mapToObj(n -> new Change.Delete("p" + n))
                                .toList());

        List<FilterCall.Rows> slices = new ArrayList<>(first.candidates());
        for (int slice = 1; slice < first.slices(); slice++) {
            slices.add(ask(LATEST, new FilterCall.Slice(below(500), first.sequence(), slice, first.slices(), true)));
        }

        assertThat(first.slices()).isGreaterThanOrEqualTo(5);
        assertThat(slices.stream()
                        .flatMapToLong(rows -> Arrays.stream(rows.keys()))
                        .toArray())
                .containsExactlyInAnyOrder(keysWhere(n -> n < 500));
    }

    @Test
    void aTargetWithAnEarlierWriteSeesTheRowsOfThatTime() {
        Change patch = new Change.Patch(RowKeys.of(2, 1), "p1", MetadataPatch.of(Map.of("n", 77)));
        stage.table().apply(2, List.of(new Change.Delete("p0"), patch));

        FilterCall.Found earlier = search(asOf(1), exact(below(3)), ACTIVE);
        FilterCall.Found latest = search(LATEST, exact(below(3)), ACTIVE);

        assertThat(earlier.sequence()).isOne();
        assertThat(earlier.candidates().getFirst().keys()).containsExactly(key(0), key(1), key(2));
        assertThat(latest.sequence()).isEqualTo(2);
        assertThat(latest.candidates().getFirst().keys()).containsExactly(key(2));

        FilterCall.Lookup lookup = new FilterCall.Lookup(List.of("p0", "p1", "absent"));
        assertThat(ask(asOf(1), lookup).rows().keys()).containsExactly(key(0), key(1));
        assertThat(ask(LATEST, lookup).rows().keys()).containsExactly(RowKeys.of(2, 1));
        assertThat(ask(LATEST, lookup).origins()).containsExactly(key(1));
    }

    @Test
    void afterCompactionAnEarlierTargetGetsTheLatestWriteAndItsSlicesAreStale() throws IOException {
        stage.table().apply(2, List.of(new Change.Delete("p0")));
        compact();

        assertThat(ask(asOf(1), new FilterCall.Count(below(3)))).isEqualTo(new FilterCall.Counted(2, 2));
        assertFails(ErrorCode.STALE, "as of write 1", () -> ask(LATEST, new FilterCall.Slice(below(3), 1, 0, 2, true)));
    }

    @Test
    void anExpiredPointIsHiddenAndListedForDeletion() {
        stage.table().apply(2, List.of(put(2, 0, INSERT.encode(POINTS)[0], Lifetime.until(Instant.ofEpochMilli(50)))));
        CallTarget before = new CallTarget("c", GROUP, 1, 0, Long.MAX_VALUE, Expiry.at(49));
        CallTarget after = new CallTarget("c", GROUP, 1, 0, Long.MAX_VALUE, Expiry.at(50));

        assertThat(ask(before, new FilterCall.Count(null)).count()).isEqualTo(POINTS.length);
        assertThat(ask(after, new FilterCall.Count(null)).count()).isEqualTo(POINTS.length - 1);
        assertThat(ask(after, new FilterCall.FindExpired(10)).ids()).containsExactly("p0");
    }

    @Test
    void aSwapChangesTheSearchesThatNameNoVersionAndAPrunedVersionIsStale() {
        long[] base = candidates(ACTIVE);

        stage.configure(new LogEntry.Parameters(1, Map.of(2, OTHER.toBytes()), List.of(1, 2), 1));
        long[] other = candidates(2);
        assertThat(other).isNotEqualTo(base);
        assertThat(candidates(ACTIVE)).isEqualTo(base);

        stage.configure(new LogEntry.Parameters(1, Map.of(), List.of(1, 2), 2));
        assertThat(candidates(ACTIVE)).isEqualTo(other);
        assertThat(candidates(1)).isEqualTo(base);

        stage.configure(new LogEntry.Parameters(1, Map.of(), List.of(2), 2));
        assertFails(ErrorCode.STALE, "no longer stored", () -> candidates(1));
    }

    @Test
    void theSetupEntriesRecreateATableThatGivesTheSameCandidates() {
        stage.configure(new LogEntry.Parameters(1, Map.of(2, OTHER.toBytes()), List.of(1, 2), 2));
        long[] active = candidates(ACTIVE);
        long[] base = candidates(1);
        List<LogEntry> entries = stage.setupEntries().stream()
                .map(entry -> EntryCodec.decode(EntryCodec.encode(entry.get()), 0))
                .toList();
        stage.close();

        stage = new FilterStageTable((LogEntry.Announce) entries.getFirst(), pools, batchSizes);
        entries.stream().skip(1).forEach(entry -> stage.configure((LogEntry.Parameters) entry));
        load();

        assertThat(candidates(ACTIVE)).isEqualTo(active);
        assertThat(candidates(1)).isEqualTo(base);
    }

    @Test
    void aSelectionForAnUpdateFailsIfThePatchWouldPassTheMetadataLimit() {
        MetadataPatch patch = MetadataPatch.of(Map.of("note", "x".repeat(100)));

        assertThat(ask(LATEST, new FilterCall.Select(below(5), 2, patch, new MetadataLimit(200)))
                        .ids())
                .containsExactly("p0", "p1");
        assertFails(
                ErrorCode.LIMIT_EXCEEDED,
                "point 'p0'",
                () -> ask(LATEST, new FilterCall.Select(below(5), 2, patch, new MetadataLimit(100))));
    }

    @Test
    void aCallToAClosedTableIsStale() {
        stage.close();

        assertFails(ErrorCode.STALE, "replaced", () -> ask(LATEST, new FilterCall.Count(null)));
    }

    /** Has the stage encode the points, as a gateway does before a write. */
    private void load() {
        List<byte[]> codes = ask(LATEST, new FilterCall.Encode(List.of(POINTS))).codes();
        List<Change> puts = IntStream.range(0, POINTS.length)
                .mapToObj(n -> put(1, n, codes.get(n), Lifetime.UNTIMED))
                .toList();
        stage.table().apply(1, puts);
    }

    private static Change put(long sequence, int n, byte[] code, Lifetime lifetime) {
        Metadata metadata = Metadata.of(Map.of("n", n));
        return new Change.Put(
                Row.upserted(RowKeys.of(sequence, n), "p" + n, metadata, FilterTable.payload(n % 3, code), lifetime));
    }

    private long[] candidates(int version) {
        long[] keys = search(LATEST, scan(0, CANDIDATES, null), version)
                .candidates()
                .getFirst()
                .keys();
        return Arrays.stream(keys).sorted().toArray();
    }

    private FilterCall.Found search(CallTarget target, FilterCall.Query query, int version) {
        return ask(target, new FilterCall.Search(List.of(query), version, true, CandidateSelector.LIMIT));
    }

    /** Scans every partition, so that only the compression can lose a neighbour. */
    private static FilterCall.Query scan(int point, int candidates, MetadataFilter filter) {
        return new FilterCall.Query(
                POINTS[point], 5, ScanPlan.fixed(Tuning.of(INSERT.partitions(), candidates)), filter);
    }

    private static FilterCall.Query exact(MetadataFilter filter) {
        return new FilterCall.Query(new float[0], 5, null, filter);
    }

    private static MetadataFilter below(int n) {
        return MetadataFilter.parse(Map.of("n", Map.of("$lt", n)), 8);
    }

    private static CallTarget asOf(long sequence) {
        return new CallTarget("c", GROUP, 1, sequence, sequence, Expiry.NONE);
    }

    private static long key(int point) {
        return RowKeys.of(1, point);
    }

    private static long[] keys(IntStream points) {
        return points.mapToLong(FilterStageTableTest::key).toArray();
    }

    private static long[] keysWhere(IntPredicate matches) {
        return keys(IntStream.range(0, POINTS.length).filter(matches));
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
