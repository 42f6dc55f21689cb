package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.stage.Include;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.search.Effort;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import io.hakes.server.harness.WatchedSearcher;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What {@link ManyCandidatesTest} shows with a small limit, at full size. Point i lies at i, on a line. */
@Tag("long")
@OnEveryTopology
record MillionMatchesTest(Topology topology) {
    private static final int POINTS = 1_010_000;
    private static final int BATCH = 10_000;
    private static final Map<String, Object> FILTER = Map.of("kept", true);

    @Test
    void exactSearchesWhoseFilterMatchesAMillionPointsAreAnsweredInBoundedCalls() {
        TestCollection c = topology.collection(1, "l2");
        for (int first = 0; first < POINTS; first += BATCH) {
            c.upsert(IntStream.range(first, first + BATCH)
                    .mapToObj(i -> point(i, new float[] {i}, Map.of("kept", i % 101 != 0)))
                    .toList());
        }
        // Each query lies just above a point that the filter leaves out.
        List<Integer> places =
                IntStream.rangeClosed(1, 32).mapToObj(i -> 101 * 300 * i).toList();
        List<Map<String, Object>> searches = places.stream()
                .map(at ->
                        Map.<String, Object>of("vector", List.of(at + 0.25), "k", 3, "exact", true, "filter", FILTER))
                .toList();
        assertThat(c.post("/search/batch", Map.of("searches", searches)).ok().get("results"))
                .map(result -> ids(result.get("hits")))
                .isEqualTo(places.stream()
                        .map(at -> List.of("" + (at + 1), "" + (at - 1), "" + (at + 2)))
                        .toList());

        WatchedSearcher watched = new WatchedSearcher(topology, UnaryOperator.identity());
        VectorSearch search =
                new VectorSearch(new float[1], 1, MetadataFilter.parse(FILTER, 8), new Effort.Exact(), Include.NOTHING);
        assertThat(watched.search(c, List.of(search, search))).containsExactly(List.of("1"), List.of("1"));
        assertThat(watched.mostKeys()).isBetween(1L, 500_000L);
    }
}
