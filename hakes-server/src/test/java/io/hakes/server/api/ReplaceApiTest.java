package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@OnEveryTopology
class ReplaceApiTest {

    private static final Map<String, Object> MANUAL = Map.of("source", "manual");

    private final Topology topology;

    ReplaceApiTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void twoWritersOfOneDocumentLeaveOneVersionAndNoReadSeesAMixtureOrAGap() throws Exception {
        TestCollection c = topology.collection(4, "l2");
        c.upsert(randomPoints(600, 4));
        replace(c, 0);
        c.run("build");
        AtomicBoolean writing = new AtomicBoolean(true);
        Map<Long, Integer> versionsBySequence = new ConcurrentHashMap<>();
        try (ExecutorService pool = Executors.newFixedThreadPool(4)) {
            List<Future<?>> readers =
                    List.of(pool.submit(() -> read(c, writing, 0)), pool.submit(() -> read(c, writing, 3)));
            try {
                // The build makes each replace reach a table that is being filled, too.
                JsonNode job = c.post("/jobs", Map.of("type", "build")).expect(202);
                for (int round = 0; round < 40; round++) {
                    List<Future<?>> writers = Stream.of(2 * round + 1, 2 * round + 2)
                            .<Future<?>>map(
                                    version -> pool.submit(() -> versionsBySequence.put(replace(c, version), version)))
                            .toList();
                    for (Future<?> writer : writers) {
                        writer.get();
                    }
                    int last = versionsBySequence.get(Collections.max(versionsBySequence.keySet()));
                    assertThat(versionOf(c.scroll(Map.of("filter", MANUAL)))).isEqualTo(last);
                }
                assertThat(topology.api().awaitJob(job).get("state").asString()).isEqualTo("succeeded");
            } finally {
                writing.set(false);
            }
            for (Future<?> reader : readers) {
                reader.get();
            }
        }
        assertThat(c.count()).isEqualTo(600 + chunks(versionOf(c.scroll(Map.of("filter", MANUAL)))));
    }

    @Test
    void itDeletesOnlyTheMatchesThatItDoesNotWriteAndCountsThem() {
        TestCollection c = topology.collection(1, "l2");
        c.upsert(Stream.of("a#1", "a#2", "a#3", "b#1").map(id -> point(id, 1f)).toList());
        Map<String, ?> ofA = Map.of("$id", Map.of("$prefix", "a#"));

        JsonNode first = c.post("/points", Map.of("points", List.of(point("a#1", 2f), point("c", 2f)), "replace", ofA))
                .ok();
        assertThat(first.get("deleted").asInt()).isEqualTo(2);
        assertThat(c.nearest(9, 2)).containsExactly("a#1", "c", "b#1");

        assertThat(c.post("/points", Map.of("points", List.of(), "replace", ofA))
                        .ok()
                        .get("deleted")
                        .asInt())
                .isOne();
        assertThat(ids(c.get("a#1", "b#1"))).containsExactly("b#1");
    }

    @Test
    void aWriteByFilterThatMakesNoSenseIsRefusedAndWritesNothing() {
        TestCollection c = topology.collection(1, "l2");
        long before = c.upsert(List.of(point("a", new float[1], Map.of("text", "x".repeat(40_000))), point("b", 1f)));
        List<?> points = List.of(point("new", 1f));
        Map<String, ?> both = Map.of("$id", Map.of("$in", List.of("a", "b")));

        c.post("/points", Map.of("points", points, "replace", Map.of()))
                .isProblem(400, "invalid_request", "replace has no condition");
        c.post("/points", Map.of("points", points, "replace", Map.of("$id", Map.of("$prefix", ""))))
                .isProblem(400, "invalid_request", "replace has no condition");
        c.post("/points", Map.of("points", points, "replace", Map.of("a", Map.of("$prefix", 1))))
                .isProblem(400, "invalid_request", "replace.a.$prefix: expected a string");
        c.post("/points", Map.of("points", List.of(point("new", 1f, 2f)), "replace", both))
                .isProblem(400, "invalid_request", "dimensions");
        c.post("/points/update", Map.of("filter", both)).isProblem(400, "invalid_request", "metadata is required");
        c.post("/points/update", Map.of("metadata", MANUAL)).isProblem(400, "invalid_request", "filter is required");
        c.post("/points/update", Map.of("filter", Map.of(), "metadata", MANUAL))
                .isProblem(400, "invalid_request", "filter has no condition");
        c.post("/points/update", Map.of("points", List.of(), "filter", both, "metadata", MANUAL))
                .isProblem(400, "invalid_request", "either points");
        c.post("/points/update", Map.of("filter", both, "metadata", Map.of("more", "y".repeat(40_000))))
                .isProblem(400, "limit_exceeded", "point 'a' would grow");

        assertThat(c.upsert(List.of(point("c", 1f)))).isEqualTo(before + 1);
    }

    /** Versions differ in length, and share their first ids. All lie far from the other points. */
    private static long replace(TestCollection c, int version) {
        List<Map<String, Object>> points = IntStream.range(0, chunks(version))
                .mapToObj(i -> point(
                        i < 2 ? "chunk" + i : "chunk" + i + "of" + version,
                        new float[] {100 + i, version % 7, 0, 0},
                        Map.of("source", "manual", "version", version, "chunk", i)))
                .toList();
        return c.post("/points", Map.of("points", points, "replace", MANUAL))
                .ok()
                .get("sequence")
                .asLong();
    }

    private static int chunks(int version) {
        return 5 + version % 4;
    }

    private static void read(TestCollection c, AtomicBoolean writing, int firstKind) {
        float[] near = {100, 0, 0, 0};
        for (int kind = firstKind; writing.get() || kind < firstKind + 6; kind++) {
            switch (kind % 6) {
                case 0 ->
                    versionOf(c.search(Map.of("vector", near, "k", 30, "filter", MANUAL, "consistency", "eventual")));
                case 1 -> versionOf(c.search(Map.of("vector", near, "k", 30, "exact", true, "scoreThreshold", 50)));
                case 2 ->
                    versionOf(c.search(Map.of(
                            "vector",
                            near,
                            "k",
                            30,
                            "scoreThreshold",
                            50,
                            "tuning",
                            Map.of("nprobe", 999, "candidates", 999))));
                case 3 ->
                    versionOf(c.search(
                            Map.of("vector", near, "k", 30, "filter", MANUAL, "groupBy", Map.of("key", "chunk"))));
                case 4 -> versionOf(c.scroll(Map.of("filter", MANUAL, "orderBy", Map.of("key", "chunk"))));
                default -> {
                    JsonNode values = c.post("/points/facets", Map.of("key", "version"))
                            .ok()
                            .get("values");
                    assertThat(values).hasSize(1);
                    assertThat(values.at("/0/count").asInt())
                            .isEqualTo(chunks(values.at("/0/value").asInt()));
                }
            }
        }
    }

    /** Asserts that the points are one whole version. */
    private static int versionOf(Iterable<JsonNode> points) {
        assertThat(points).isNotEmpty();
        int version = points.iterator().next().at("/metadata/version").asInt();
        assertThat(points)
                .extracting(point -> point.at("/metadata/version").asInt())
                .containsOnly(version)
                .hasSize(chunks(version));
        return version;
    }
}
