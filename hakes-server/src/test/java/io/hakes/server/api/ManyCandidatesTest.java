package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StageCall;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.index.Tuning;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.search.Effort;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import io.hakes.server.harness.WatchedSearcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Searches with more candidates than one call may list, which is lowered here. Point i lies at i, on a line. */
@OnEveryTopology
record ManyCandidatesTest(Topology topology) {
    private static final int POINTS = 2000;
    private static final int MAX_KEYS = 200;

    @Test
    void everyKindOfSearchInOneBatchIsAnsweredInBoundedCalls() {
        TestCollection c = loaded();
        c.run("build");
        Effort huge = new Effort.Given(Tuning.of(Integer.MAX_VALUE, Integer.MAX_VALUE));
        List<VectorSearch> searches = new ArrayList<>();
        List<List<String>> expected = new ArrayList<>();
        for (Effort effort : List.of(new Effort.Exact(), huge, new Effort.Given(Tuning.of(1000, MAX_KEYS)))) {
            for (int from : List.of(POINTS - 150, 0, POINTS - 190, 500, POINTS - 5, 1000)) {
                searches.add(search(5, from, effort));
                expected.add(range(from, from + 5));
            }
            searches.add(search(3 * MAX_KEYS, 100, effort));
            expected.add(range(100, 100 + 3 * MAX_KEYS));
        }
        WatchedSearcher watched = new WatchedSearcher(topology, ManyCandidatesTest::lowered);
        assertThat(watched.search(c, searches)).isEqualTo(expected);
        // Each of two groups may list up to twice the limit, and one shard may hold all of those rows.
        assertThat(watched.mostKeys()).isBetween(1L, 4L * MAX_KEYS);
    }

    @Test
    void writesBetweenTheSlicesOfASearchNeitherHideNorDoubleAPoint() {
        TestCollection c = loaded();
        AtomicInteger slices = new AtomicInteger();
        WatchedSearcher watched = new WatchedSearcher(topology, call -> {
            if (call instanceof FilterCall.Slice) {
                int round = slices.getAndIncrement();
                c.upsert(IntStream.range(1, 20)
                        .mapToObj(i -> point("p" + i, new float[] {-i, 0}, Map.of("n", i)))
                        .toList());
                c.upsert(point("new" + round, new float[2], Map.of("n", 1)));
                c.delete("p" + (20 + round));
            }
            return lowered(call);
        });
        assertThat(watched.search(c, List.of(search(50, 1, new Effort.Exact()))))
                .containsExactly(range(1, 51));
        assertThat(slices).hasValueGreaterThan(5);
    }

    private TestCollection loaded() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(IntStream.range(0, POINTS)
                .mapToObj(i -> point("p" + i, new float[] {i, 0}, Map.of("n", i)))
                .toList());
        return c;
    }

    /** Searches from the start of the line, among the points that lie at {@code from} or beyond. */
    private static VectorSearch search(int k, int from, Effort effort) {
        MetadataFilter filter = from == 0 ? null : MetadataFilter.parse(Map.of("n", Map.of("$gte", from)), 8);
        return new VectorSearch(new float[2], k, filter, effort, Include.NOTHING);
    }

    private static StageCall<?> lowered(StageCall<?> call) {
        return call instanceof FilterCall.Search search
                ? new FilterCall.Search(search.queries(), search.version(), search.sharded(), MAX_KEYS)
                : call;
    }

    private static List<String> range(int from, int to) {
        return IntStream.range(from, to).mapToObj(i -> "p" + i).toList();
    }
}
