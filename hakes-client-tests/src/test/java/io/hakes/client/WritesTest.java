package io.hakes.client;

import static io.hakes.client.Filter.where;
import static io.hakes.client.Filter.whereId;
import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static io.hakes.client.harness.Shared.points;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class WritesTest {
    private static final Filter MANUAL = where("source").eq("manual");

    private final HakesCollection collection = newCollection(1, Metric.L2);

    @Test
    void nestedMetadataComesBackAsWrittenAndIsFilteredByPath() {
        Point point = Point.of("a", 0)
                .with("loc", Map.of("lines", Map.of("from", 1L, "to", 2.5)))
                .with("annotations", List.of(Map.of(), Collections.singletonMap("url", null)))
                .with("matrix", List.of(Arrays.asList(1L, null), List.of()));
        collection.upsert(point.with("absent", null), Point.of("b", 0));
        assertThat(collection.get(List.of("a"))).containsExactly(point);
        assertThat(collection.scroll(Scroll.matching(where("loc.lines.from").eq(1))))
                .extracting(Point::id)
                .containsExactly("a");
    }

    @Test
    void metadataPastTheDepthLimitIsRefused() {
        Object nested = 1;
        for (int depth = 0; depth < 17; depth++) {
            nested = Map.of("in", nested);
        }
        Point deep = Point.of("a", 0).with("deep", nested);
        assertFails(() -> collection.upsert(deep), "invalid_request", "16");
    }

    @Test
    void aReplacementDeletesTheMatchesThatItDoesNotWrite() {
        long first = collection.upsert(chunk("m1"), chunk("m2"), chunk("m3"), Point.of("other", 0));
        assertThat(collection.replace(MANUAL, List.of(chunk("m1"), chunk("m4"))))
                .isEqualTo(new WriteResult(first + 1, 2L));
        assertThat(ids()).containsExactlyInAnyOrder("m1", "m4", "other");
        assertThat(collection.replace(MANUAL, List.of()).affected()).isEqualTo(2);
        assertThat(ids()).containsExactly("other");
    }

    @Test
    void aReplacementThatIsRefusedChangesNothing() {
        collection.upsert(chunk("m1"));
        assertFails(() -> collection.replace(MANUAL, List.of(Point.of("bad", 1, 2))), "invalid_request", "'bad'");
        assertFails(() -> collection.replace(where("n").notIn(), List.of(chunk("m2"))), "invalid_request", "replace");
        assertThat(ids()).containsExactly("m1");
    }

    @Test
    void aReplacementIsOneRequestWhateverTheBatchSizeAndTheNextReadWaitsForIt() {
        try (Relay relay = new Relay()) {
            HakesCollection small =
                    Shared.client(relay.url()).batch(2, 100).build().collection(collection.name());
            WriteResult result = small.replace(whereId().startsWith("p"), points(10, 1));
            assertThat(small.facets(Facet.of("n").limit(20))).hasSize(10);
            assertThat(relay.requests()).hasSize(2);
            assertThat(relay.requests().getLast().json().get("minSequence").asLong())
                    .isEqualTo(result.sequence());
        }
    }

    @Test
    void anUpdateByFilterMergesIntoEveryMatch() {
        long first = collection.upsert(points(5, 1));
        Map<String, Object> changes = new HashMap<>(Map.of("review", Map.of("done", true)));
        changes.put("n", null);
        assertThat(collection.updateMetadata(where("n").gte(3), changes)).isEqualTo(new WriteResult(first + 1, 2L));
        assertThat(collection.get(List.of("p2", "p3", "p4")))
                .extracting(Point::metadata)
                .containsExactly(
                        Map.of("n", 2L),
                        Map.of("review", Map.of("done", true)),
                        Map.of("review", Map.of("done", true)));
    }

    @Test
    void writesCountOnlyThePointsThatExist() {
        long first = collection.upsert(points(10, 1));
        assertThat(collection.updateMetadataAndCount(Map.of("p0", Map.of("a", 1), "absent", Map.of("a", 1))))
                .isEqualTo(new WriteResult(first + 1, 1L));
        assertThat(collection.deleteAndCount(List.of("p0", "p1", "absent"))).isEqualTo(new WriteResult(first + 2, 2L));
        assertThat(collection.deleteAndCount(where("n").lt(5))).isEqualTo(new WriteResult(first + 3, 3L));
        assertThat(collection.deleteAndCount(where("n").lt(5)).affected()).isZero();
    }

    @Test
    void aCountThatTheServerCouldNotMakeIsNullRatherThanZero() {
        try (Relay relay = new Relay()) {
            relay.next(Relay.answer(200, "{\"sequence\": 7, \"deleted\": null}"));
            assertThat(Shared.client(relay.url()).build().collection("any").deleteAndCount(List.of("a")))
                    .isEqualTo(new WriteResult(7, null));
        }
    }

    @Test
    void aReactiveReplacementIsSentOnlyOnSubscription() {
        collection.upsert(chunk("m1"));
        Mono<WriteResult> replacement =
                CLIENT.reactive().collection(collection.name()).replace(MANUAL, List.of());
        assertThat(ids()).containsExactly("m1");
        assertThat(replacement.block().affected()).isOne();
    }

    @Test
    void gzipIsOffUnlessAskedForAndSparesShortBodies() throws IOException {
        List<Point> points = points(500, 1);
        try (Relay relay = new Relay()) {
            Shared.client(relay.url())
                    .build()
                    .collection(newCollection(1, Metric.L2).name())
                    .upsert(points);
            HakesCollection compressing =
                    Shared.client(relay.url()).gzip(true).build().collection(collection.name());
            compressing.upsert(points);
            assertThat(compressing.get(points.stream().map(Point::id).toList())).isEqualTo(points);
            assertThat(compressing.count()).isEqualTo(500);

            assertThat(relay.requests())
                    .map(request -> request.headers().getFirst("Content-Encoding"))
                    .containsExactly(null, "gzip", "gzip", null);
            byte[] plain = relay.requests().get(0).body();
            byte[] compressed = relay.requests().get(1).body();
            assertThat(compressed).hasSizeLessThan(plain.length / 2);
            assertThat(new GZIPInputStream(new ByteArrayInputStream(compressed)).readAllBytes())
                    .isEqualTo(plain);
        }
    }

    private static Point chunk(String id) {
        return Point.of(id, 0).with("source", "manual");
    }

    private Stream<String> ids() {
        return collection.scroll(Scroll.all()).map(Point::id);
    }
}
