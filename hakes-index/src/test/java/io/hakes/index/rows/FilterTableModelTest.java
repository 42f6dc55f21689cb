package io.hakes.index.rows;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Seeds;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.segment.Lifetime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A filter table that is compacted, saved and reopened among random writes must answer as one that is left alone. */
class FilterTableModelTest {
    private static final int IDS = 600;
    private static final float[][] POINTS = Points.correlated(2000, 16, 0, 1);
    private static final InsertParameters INSERT =
            BaseBuilder.build(Metric.L2, Sample.of(POINTS), BuildPlan.of(POINTS.length, 16, null, null), _ -> {});
    private static final SearchParameters SEARCH = SearchParameters.base(INSERT);
    private static final byte[][] CODES = INSERT.encode(POINTS);

    @TempDir
    Path path;

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void itAnswersAsAnUndisturbedTableAndSoDoItsOldSnapshots(long seed) throws IOException {
        Random random = Seeds.random(seed);
        TestDirectory directory = new TestDirectory(path);
        FilterTable undisturbed = new FilterTable(INSERT);
        FilterTable table = new FilterTable(INSERT);
        Map<Snapshot<FilterIndex>, Snapshot<FilterIndex>> held = new HashMap<>();
        Compaction compaction = table.planCompaction(Compaction.Goal.ROUTINE);
        int steps = 0;
        for (long sequence = 1; sequence <= 400; sequence++) {
            List<Change> write = randomWrite(random, sequence);
            table.apply(sequence, write);
            undisturbed.apply(sequence, write);
            int action = random.nextInt(20);
            if (action < 4) {
                directory.save(table);
            } else if (action < 9 && !compaction.isDone()) {
                compaction.step(random.nextBoolean() ? path : null);
                steps++;
            } else if (action < 9) {
                compaction = table.planCompaction(Compaction.Goal.values()[random.nextInt(2)]);
            } else if (action == 9) {
                directory.save(table);
                table.close();
                table = directory.load(new FilterTable(INSERT));
                compaction = table.planCompaction(Compaction.Goal.ROUTINE);
            } else if (action == 10) {
                held.put(table.acquire(), undisturbed.acquire());
            } else if (action == 11) {
                assertSame(table.acquire(), undisturbed.acquire(), random);
            }
        }
        table.close();

        assertThat(steps).isGreaterThan(20);
        assertThat(held).hasSizeGreaterThan(5).allSatisfy((actual, expected) -> assertSame(actual, expected, random));
    }

    @Test
    void searchesBesideWritesAndCompactionsFindEachLivePointOnce() throws IOException {
        Random random = Seeds.random(5);
        TestDirectory directory = new TestDirectory(path);
        FilterTable table = new FilterTable(INSERT);
        AtomicBoolean done = new AtomicBoolean();
        AtomicInteger searches = new AtomicInteger();
        CompletableFuture<Void> reader = CompletableFuture.runAsync(() -> {
            for (; !done.get(); searches.incrementAndGet()) {
                try (Snapshot<FilterIndex> snapshot = table.acquire()) {
                    assertThat(search(snapshot, POINTS[0], Tuning.of(9999, 9999)))
                            .doesNotHaveDuplicates()
                            .hasSize(snapshot.live());
                }
            }
        });
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            for (long sequence = 1; !done.get(); sequence++) {
                table.apply(sequence, randomWrite(random, sequence));
            }
        });
        try {
            for (int round = 0; (round < 40 || searches.get() < 100) && !reader.isDone(); round++) {
                directory.compactAndSave(table, Compaction.Goal.THOROUGH);
            }
        } finally {
            done.set(true);
        }
        reader.join();
        writer.join();
    }

    private static List<Change> randomWrite(Random random, long sequence) {
        List<Change> changes = new ArrayList<>();
        random.ints(0, IDS).limit(random.nextInt(1, 60)).distinct().forEach(number -> {
            long key = RowKeys.of(sequence, changes.size());
            String id = "p" + number;
            Map<String, Object> fields = Map.of("k" + random.nextInt(2), random.nextInt(10));
            changes.add(
                    switch (random.nextInt(5)) {
                        case 0 -> new Change.Delete(id);
                        case 1 -> new Change.Patch(key, id, MetadataPatch.of(fields));
                        default ->
                            new Change.Put(Row.upserted(
                                    key,
                                    id,
                                    Metadata.of(fields),
                                    FilterTable.payload(number % 3, CODES[random.nextInt(CODES.length)]),
                                    Lifetime.UNTIMED));
                    });
        });
        return changes;
    }

    /** Closes both. */
    private static void assertSame(Snapshot<FilterIndex> actual, Snapshot<FilterIndex> expected, Random random) {
        try (actual;
                expected) {
            assertThat(actual.live()).isEqualTo(expected.live());
            assertThat(describe(actual, byId(actual))).isEqualTo(describe(expected, byId(expected)));
            long after = RowKeys.of(random.nextLong(expected.sequence()), 0);
            assertThat(describe(actual, actual.scroll(after, 25)))
                    .isEqualTo(describe(expected, expected.scroll(after, 25)));
            MetadataFilter filter = MetadataFilter.parse(Map.of("k0", Map.of("$lt", random.nextInt(10))), 8);
            assertThat(describe(actual, new Matches(actual, filter).slots().toArray()))
                    .isEqualTo(describe(
                            expected, new Matches(expected, filter).slots().toArray()));
            for (Tuning tuning : List.of(Tuning.of(3, 10), Tuning.of(9999, 9999))) {
                float[] query = POINTS[random.nextInt(POINTS.length)];
                assertThat(search(actual, query, tuning)).isEqualTo(search(expected, query, tuning));
            }
        }
    }

    private static int[] byId(Snapshot<FilterIndex> snapshot) {
        return IntStream.range(0, IDS)
                .map(number -> snapshot.find("p" + number))
                .filter(slot -> slot != SlotMap.ABSENT)
                .toArray();
    }

    private static List<String> search(Snapshot<FilterIndex> snapshot, float[] query, Tuning tuning) {
        int[] slots = FilterTable.search(
                        snapshot, SEARCH, SEARCH.reduce(query), ScanPlan.fixed(tuning), 1, null, Integer.MAX_VALUE)
                .slots();
        return Arrays.stream(slots).mapToObj(snapshot.rows()::id).toList();
    }

    private static List<String> describe(Snapshot<FilterIndex> snapshot, int[] slots) {
        return Arrays.stream(slots)
                .mapToObj(slot -> TableTest.describe(snapshot, slot))
                .toList();
    }
}
