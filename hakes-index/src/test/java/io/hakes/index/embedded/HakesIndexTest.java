package io.hakes.index.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.CorruptFileException;
import io.hakes.index.Hit;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HakesIndexTest {
    private static final float[] EAST = {1, 0};

    @TempDir
    Path directory;

    @Test
    void theExampleInTheDocsWorks() throws IOException {
        Map<String, float[]> embeddings = named(Points.correlated(300, 384, 0, 1));
        float[] query = embeddings.get("doc-7");

        // example
        try (HakesIndex index = HakesIndex.open(directory, 384, Metric.COSINE)) {
            index.upsert(embeddings); // a Map<String, float[]>
            index.build();
            index.train();
            index.tune();

            List<Hit> hits = index.search(query, 10, 0.99); // at a recall of 0.99
            List<Hit> quicker = index.search(query, 10, Tuning.of(4, 30));
            // end
            assertThat(List.of(hits, quicker))
                    .allMatch(
                            found -> found.size() == 10 && found.getFirst().id().equals("doc-7"));
        }

        String source = Files.readString(Path.of("src/test/java/io/hakes/index/embedded/HakesIndexTest.java"));
        String example = source.substring(source.indexOf("// example") + 10, source.indexOf("// end"));
        assertThat(Files.readString(Path.of("../docs/embedded.md"))).containsIgnoringWhitespaces(example);
    }

    @Test
    void aBadPointIsNamedAndNothingOfItsBatchIsWritten() {
        HakesIndex index = HakesIndex.inMemory(2, Metric.COSINE);
        for (float[] bad : new float[][] {{1}, {0, 0}, {Float.NaN, 1}, {3e38f, 3e38f}}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> index.upsert(Map.of("good", EAST, "bad", bad)))
                    .withMessageStartingWith("point bad: vector");
            assertThatIllegalArgumentException().isThrownBy(() -> index.search(bad, 1));
        }
        for (String id : List.of("", "x".repeat(513), "\ud800")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> index.upsert(id, EAST))
                    .withMessageContaining("id");
        }
        assertThat(index.count()).isZero();
    }

    @Test
    void aPointWrittenAndDeletedAThousandTimesIsFoundOnce() {
        HakesIndex index = HakesIndex.inMemory(2, Metric.DOT);
        assertThat(index.search(EAST, 4)).isEmpty();
        index.upsert("a", EAST);
        index.build();
        for (int i = 0; i < 1000; i++) {
            assertThat(index.delete("a")).isTrue();
            index.upsert("a", EAST);
        }
        assertThat(index.search(EAST, Integer.MAX_VALUE)).containsExactly(new Hit("a", 1));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 7})
    void aSearchWithNoTuningFindsTheNeighboursInFewDimensions(int dimension) {
        float[][] points = Points.correlated(10_050, dimension, 0, 1);
        HakesIndex index = HakesIndex.inMemory(dimension, Metric.L2);
        index.upsert(named(Arrays.copyOfRange(points, 50, points.length)));
        index.build();
        long found = 0;
        for (float[] query : Arrays.copyOf(points, 50)) {
            found += index.search(query, 10).stream()
                    .filter(index.searchExactly(query, 10)::contains)
                    .count();
        }
        assertThat(found / 500.0).isGreaterThan(0.95);
    }

    @Test
    void aTunedIndexMeetsTheRecallAskedForAndKeepsItsCurve() throws IOException {
        float[][] points = Points.correlated(5300, 24, 0, 1);
        float[][] queries = Arrays.copyOf(points, 300);
        List<List<Hit>> answers;
        try (HakesIndex index = HakesIndex.open(directory, 24, Metric.L2)) {
            index.upsert(named(Arrays.copyOfRange(points, 300, points.length)));
            assertThat(index.search(queries[0], 10, 0.5)).isEqualTo(index.searchExactly(queries[0], 10));
            index.build();
            assertThatIllegalStateException()
                    .isThrownBy(() -> index.search(queries[0], 10, 0.9))
                    .withMessageContaining("tune()");
            index.tune();
            assertThat(recall(index, queries, 0.8)).isBetween(0.78, 0.9);
            assertThat(recall(index, queries, 0.98)).isGreaterThan(0.97);
            assertThat(recall(index, queries, 1)).isOne();
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> index.search(queries[0], 10, Double.NaN))
                    .withMessageContaining("recall");
            answers = Arrays.stream(queries)
                    .map(query -> index.search(query, 10, 0.8))
                    .toList();
        }
        try (HakesIndex index = HakesIndex.open(directory, 24, Metric.L2)) {
            assertThat(Arrays.stream(queries).map(query -> index.search(query, 10, 0.8)))
                    .isEqualTo(answers);
        }
    }

    @Test
    void stepsOutOfOrderAreRefusedWithTheReason() throws IOException {
        HakesIndex index = HakesIndex.inMemory(2, Metric.L2);
        assertThatIllegalStateException().isThrownBy(index::build).withMessageContaining("no points");
        index.upsert("a", EAST);
        assertThatIllegalStateException().isThrownBy(index::train).withMessageContaining("not been built");
        index.build();
        assertThatIllegalArgumentException().isThrownBy(() -> index.activate(1)).withMessageContaining("no version 1");
        index.close();
        index.close();
        assertThatIllegalStateException()
                .isThrownBy(() -> index.upsert("b", EAST))
                .withMessageContaining("closed");
    }

    @Test
    void aDirectoryThatIsOpenDifferentOrDamagedIsRefusedAndLeftAsItWas() throws IOException {
        try (HakesIndex index = HakesIndex.open(directory, 2, Metric.L2)) {
            index.upsert("a", EAST);
            assertThatIOException()
                    .isThrownBy(() -> HakesIndex.open(directory, 2, Metric.L2))
                    .withMessageContaining("in use");
        }
        assertThatIOException()
                .isThrownBy(() -> HakesIndex.open(directory, 3, Metric.L2))
                .withMessageContaining("2 dimensions");
        Path manifest = directory.resolve("index.manifest");
        byte[] intact = Files.readAllBytes(manifest);
        Files.write(manifest, new byte[intact.length]);
        assertThatThrownBy(() -> HakesIndex.open(directory, 2, Metric.L2)).isInstanceOf(CorruptFileException.class);
        Files.delete(manifest);
        assertThatIOException()
                .isThrownBy(() -> HakesIndex.open(directory, 2, Metric.L2))
                .withMessageContaining("index.manifest is corrupt: it is missing");
        Files.write(manifest, intact);
        try (HakesIndex index = HakesIndex.open(directory, 2, Metric.L2)) {
            assertThat(index.get("a")).contains(EAST);
        }
    }

    @Test
    void aDirectoryOfOtherFilesIsRefused() throws IOException {
        Files.writeString(directory.resolve("notes.txt"), "mine");
        assertThatIOException()
                .isThrownBy(() -> HakesIndex.open(directory, 2, Metric.L2))
                .withMessageContaining("not empty");
    }

    @Test
    void aCheckpointGivesBackTheRoomOfDeletedPoints() throws IOException {
        try (HakesIndex index = HakesIndex.open(directory, 16, Metric.L2)) {
            index.upsert(named(Points.correlated(5000, 16, 0, 1)));
            index.checkpoint();
            long full = bytesOnDisk();
            index.delete(IntStream.range(500, 5000).mapToObj(i -> "doc-" + i).toList());
            index.checkpoint();
            assertThat(bytesOnDisk()).isLessThan(full / 5);
        }
    }

    private static double recall(HakesIndex index, float[][] queries, double asked) {
        return Arrays.stream(queries)
                .mapToDouble(query -> index.search(query, 10, asked).stream()
                                .filter(index.searchExactly(query, 10)::contains)
                                .count()
                        / 10.0)
                .average()
                .orElseThrow();
    }

    private long bytesOnDisk() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    private static Map<String, float[]> named(float[][] vectors) {
        Map<String, float[]> points = new HashMap<>();
        for (float[] vector : vectors) {
            points.put("doc-" + points.size(), vector);
        }
        return points;
    }
}
