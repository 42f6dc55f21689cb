package io.hakes.index.embedded;

import static io.hakes.index.embedded.Filter.not;
import static io.hakes.index.embedded.Filter.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.fault.Damage;
import io.hakes.index.search.CandidateSelector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Points with metadata and documents: filters, updates and scrolls. */
class PointsTest {
    private final HakesIndex line = HakesIndex.inMemory(1, Metric.L2);

    @AfterEach
    void close() throws IOException {
        line.close();
    }

    @Test
    void theExampleInTheDocsWorks(@TempDir Path directory) throws IOException {
        // example
        IndexOptions options = IndexOptions.defaults().withWriteLog();
        try (HakesIndex index = HakesIndex.open(directory, 3, Metric.COSINE, options)) {
            index.upsert(List.of(
                    Point.of("tea", new float[] {1, 0, 0})
                            .withMetadata(Map.of("hot", true, "price", 3))
                            .withDocument("Green tea"),
                    Point.of("juice", new float[] {0, 1, 0}).withMetadata(Map.of("hot", false, "price", 5))));
            index.updateMetadata("tea", Map.of("price", 2));

            Filter cheap = Filter.where("price").lt(4);
            List<ScoredPoint> hits =
                    index.search(Search.near(new float[] {1, 1, 0}).k(5).filter(cheap));
            List<Point> all = index.scroll(Scroll.all()).toList();
            int deleted = index.delete(Filter.not(cheap));
            // end

            assertThat(hits).map(ScoredPoint::point).containsExactly(all.getFirst());
            assertThat(all.getFirst().metadata()).isEqualTo(Map.of("hot", true, "price", 2L));
            assertThat(all.getFirst().document()).contains("Green tea");
            assertThat(deleted).isOne();
        }
        String source = Files.readString(Path.of("src/test/java/io/hakes/index/embedded/PointsTest.java"));
        String example = source.substring(source.indexOf("// example") + 10, source.indexOf("// end"));
        assertThat(Files.readString(Path.of("../docs/embedded.md"))).containsIgnoringWhitespaces(example);
    }

    @Test
    void eachOperatorSelectsWhatItSays() {
        load(5, i -> Map.of("n", i));
        line.upsert("none", new float[] {9});
        Filter.Key n = where("n");
        Map<Filter, String> expected = Map.ofEntries(
                Map.entry(n.eq(2.0), "2"),
                Map.entry(n.ne(2), "0 1 3 4 none"),
                Map.entry(n.gt(2), "3 4"),
                Map.entry(n.gte(2), "2 3 4"),
                Map.entry(n.lt(2), "0 1"),
                Map.entry(n.lte(2), "0 1 2"),
                Map.entry(n.in(List.of(1, 3, "4")), "1 3"),
                Map.entry(n.notIn(List.of(1, 3)), "0 2 4 none"),
                Map.entry(n.exists(), "0 1 2 3 4"),
                Map.entry(n.absent(), "none"),
                Map.entry(n.eq(0).or(n.eq(4)).and(n.gt(1)), "4"),
                Map.entry(not(n.gt(0)), "0 none"),
                Map.entry(Filter.of(Map.of("n", Map.of("$gt", 0, "$lt", 3))), "1 2"));
        expected.forEach(
                (filter, ids) -> assertThat(line.scroll(Scroll.matching(filter)).map(Point::id))
                        .as(filter.toString())
                        .containsExactly(ids.split(" ")));
    }

    @Test
    void aChainOfOneOperatorMayBeLongButNestingHasALimit() {
        load(1000, i -> Map.of("n", i));
        Filter even = IntStream.range(0, 500)
                .mapToObj(i -> where("n").eq(2 * i))
                .reduce(Filter::or)
                .orElseThrow();
        assertThat(line.count(even)).isEqualTo(500);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Stream.iterate(even, Filter::not).limit(200).toList())
                .withMessageContaining("depth limit");
    }

    @Test
    void badInputIsNamedAndChangesNothing() {
        load(2, i -> Map.of("n", i));
        List<Point> before = line.scroll(Scroll.all()).toList();
        Point point = before.getFirst();
        Map<String, Runnable> refusals = Map.of(
                "metadata key \"when\"", () -> point.withMetadata(Map.of("when", new Object())),
                "unpaired surrogate", () -> point.withDocument("\ud800"),
                "point 1: metadata key \"$n\"",
                        () -> line.updateMetadata(Map.of("0", Map.of("n", 7), "1", Map.of("$n", 7))),
                "point 1: vector has 2",
                        () -> line.upsert(List.of(Point.of("new", new float[1]), Point.of("1", new float[2]))),
                "not a metadata key", () -> where("$or"),
                "null is not a value", () -> where("n").in(Arrays.asList(1, null)),
                "filter.n.$gt: expected a number or a string", () -> where("n").gt(true),
                "would delete every point", () -> line.delete(where("n").notIn(List.of())),
                "k must be at least 1", () -> Search.near(new float[1]).k(0),
                "vector has 3", () -> line.search(Search.near(new float[3])));
        refusals.forEach((message, call) ->
                assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(message));
        assertThat(line.scroll(Scroll.all())).isEqualTo(before);
    }

    @Test
    void aPointAndASearchShareNoArrayWithTheirCaller() {
        float[] vector = {1};
        Point point = Point.of("a", vector);
        Search search = Search.near(vector);
        vector[0] = 5;
        point.vector()[0] = 7;
        line.upsert(point);
        assertThat(line.get("a")).contains(new float[] {1});
        assertThat(line.search(search).getFirst().score()).isZero();
    }

    @Test
    void aScrollThatUpsertsEachPointBackEndsWithEachOnce() {
        load(10_000, i -> Map.of("n", i));
        line.upsert(IntStream.range(0, 8)
                .mapToObj(i -> Point.of("" + (10_000 + i), new float[1]).withDocument("x".repeat(1 << 20)))
                .toList());
        List<String> seen = new ArrayList<>();
        line.scroll(Scroll.all()).limit(20_000).forEach(point -> {
            seen.add(point.id());
            line.upsert(List.of(point, Point.of("9999", new float[1]), Point.of("new" + point.id(), new float[1])));
        });
        assertThat(seen)
                .isEqualTo(IntStream.range(0, 10_008).mapToObj(String::valueOf).toList());
    }

    @Test
    void moreMatchesThanOneListHoldsAreAllScored() {
        int points = CandidateSelector.LIMIT + 10_000;
        load(points, i -> Map.of("kept", i % 100 != 0));
        Search search =
                Search.near(new float[] {50_000.25f}).k(5).filter(where("kept").eq(true));
        assertThat(line.search(search.exact()))
                .map(ScoredPoint::id)
                .containsExactly("50001", "49999", "50002", "49998", "50003");
    }

    /**
     * The first release wrote it: points 0 to 19 at (n, 1), a checkpoint, then an overwrite of 0 and a delete of 19.
     */
    @Test
    void aDirectoryOfTheFirstReleaseThatWasNeverBuiltTakesMetadataAndALog(@TempDir Path scratch) throws IOException {
        Path directory = Damage.copy(Path.of("src/test/resources/unbuilt-version-1"), scratch.resolve("index"));
        try (HakesIndex index =
                HakesIndex.open(directory, 2, Metric.L2, IndexOptions.defaults().withWriteLog())) {
            assertThat(index.count(where("n").absent())).isEqualTo(19);
            assertThat(index.updateMetadata("p0", Map.of("n", 0))).isTrue();
            directory = Damage.copy(directory, scratch.resolve("killed"));
        }
        List<Point> expected = new ArrayList<>();
        IntStream.range(1, 19).forEach(n -> expected.add(Point.of("p" + n, new float[] {n, 1})));
        expected.add(Point.of("p0", new float[] {0, 2}).withMetadata(Map.of("n", 0)));
        try (HakesIndex index = HakesIndex.open(directory, 2, Metric.L2)) {
            assertThat(index.scroll(Scroll.all())).isEqualTo(expected);
            assertThat(index.count(where("n").eq(0))).isOne();
        }
    }

    /** With so few candidates and such coarse codes, the tuning alone finds far fewer. */
    @Test
    void aFilterThatLeavesOnlyFarPointsWidensTheSearch() throws IOException {
        float[][] vectors = Points.correlated(12_000, 32, 0, 1);
        try (HakesIndex index = HakesIndex.inMemory(32, Metric.L2)) {
            index.upsert(IntStream.range(0, vectors.length)
                    .mapToObj(i -> Point.of("p" + i, vectors[i]).withMetadata(Map.of("x", vectors[i][0])))
                    .toList());
            index.build(BuildOptions.defaults().withReducedDimension(4));
            double recall = Arrays.stream(vectors)
                    .filter(vector -> vector[0] < -2)
                    .limit(30)
                    .map(vector -> Search.near(vector).filter(where("x").gt(0.5)))
                    .mapToDouble(search -> index.search(search.tuning(Tuning.of(20, 10))).stream()
                                    .filter(index.search(search.exact())::contains)
                                    .count()
                            / 10.0)
                    .average()
                    .orElseThrow();
            assertThat(recall).isGreaterThan(0.8);
        }
    }

    /** Point i has the id i, and lies at i. */
    private void load(int count, IntFunction<Map<String, Object>> metadata) {
        line.upsert(IntStream.range(0, count)
                .mapToObj(i -> Point.of("" + i, new float[] {i}).withMetadata(metadata.apply(i)))
                .toList());
    }
}
