package io.hakes.client;

import static io.hakes.client.Filter.where;
import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static io.hakes.client.harness.Shared.points;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PointsTest {
    private final HakesCollection collection = newCollection(2, Metric.L2);

    @Test
    void aPointComesBackAsItWasWritten() {
        // 7.038531E-26 is a float whose shortest decimal reads back wrongly by way of a double.
        List<Point> written = List.of(
                Point.of("docs/a b#1", -0f, Float.intBitsToFloat(0x15ae43fd))
                        .with(Map.of("one", 1L, "unit", 1.0, "big", 9007199254740993L, "on", true))
                        .with("list", List.of("a", 2L, 0.5))
                        .withDocument("\"quoted\"\n\u0000 \uD83D\uDE00"),
                Point.of("9007199254740993", Float.MIN_VALUE, Float.intBitsToFloat(0x15ae43fe)));
        collection.upsert(written);
        assertThat(collection.get(List.of("docs/a b#1", "absent", "9007199254740993")))
                .isEqualTo(written);
        assertThat(collection.get(List.of("docs/a b#1"), Set.of())).containsExactly(Point.of("docs/a b#1"));
    }

    @Test
    void aThousandVectorsOf1536DimensionsGoInOneRequestAndComeBackInOne() {
        HakesCollection wide = newCollection(1536, Metric.COSINE);
        List<Point> points = points(1000, 1536);
        wide.upsert(points);
        assertThat(wide.get(points.stream().map(Point::id).toList())).isEqualTo(points);
    }

    @Test
    void timesAndEnumsAreStoredAsTextAndFilteredAsSuch() {
        Instant noon = Instant.parse("2024-05-01T12:00:00Z");
        collection.upsert(
                Point.of("a", 0, 0).with("at", noon).with("kind", Metric.DOT).with("rate", 0.1f));
        assertThat(collection.get(List.of("a")).getFirst().metadata())
                .isEqualTo(Map.of("at", "2024-05-01T12:00:00Z", "kind", "DOT", "rate", 0.1));
        assertThat(collection.count(where("at")
                        .gte(noon)
                        .and(where("kind").eq(Metric.DOT))
                        .and(where("rate").eq(0.1f))))
                .isOne();
    }

    @Test
    void whatJsonCannotHoldIsRefusedRatherThanChanged() {
        for (Object value : List.of(
                Double.NaN, Float.POSITIVE_INFINITY, List.of(Double.NaN), new double[] {Double.NaN}, new float[] {
                    Float.NaN
                })) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> collection.upsert(Point.of("a", 0, 0).with("rating", value)))
                    .withMessageContainingAll("point 'a'", "'rating'", "not a finite number");
        }
        assertFails(() -> collection.upsert(Point.of("\uD83Dx", 0, 0)), "invalid_request", "unpaired surrogate");
        assertFails(() -> collection.upsert(Point.of("a", Float.NaN, 0)), "invalid_request", "'a'");
        assertThat(collection.count()).isZero();
    }

    @Test
    void oneBadPointFailsItsWholeBatchWithTheServersWords() {
        HakesException failure = assertFails(
                () -> collection.upsert(Point.of("good", 1, 2), Point.of("bad", 1, 2, 3)),
                "invalid_request",
                "points[1] (id 'bad')");
        assertThat(failure.status()).isEqualTo(400);
        assertThat(collection.count()).isZero();
    }

    @Test
    void updatesMergeAndNullRemoves() {
        collection.upsert(Point.of("a", 0, 0).with(Map.of("kept", 1, "gone", 2)));
        collection.updateMetadata(Map.of("a", Map.of("new", "x")));
        collection.updateMetadata(Map.of("a", Collections.singletonMap("gone", null)));
        assertThat(collection.get(List.of("a")).getFirst().metadata()).isEqualTo(Map.of("kept", 1L, "new", "x"));
    }

    @Test
    void deletesTakeIdsOrAFilter() {
        long first = collection.upsert(points(10, 2));
        collection.delete(List.of());
        collection.delete(List.of("p0"));
        assertThat(collection.delete(where("n").gt(2))).isEqualTo(first + 2);
        assertThat(collection.scroll(Scroll.all())).extracting(Point::id).containsExactly("p1", "p2");
    }

    @Test
    void aScrollWalksEveryPage() {
        List<Point> points = points(25, 2);
        collection.upsert(points);
        Scroll scroll = Scroll.matching(where("n").gte(5)).pageSize(7).include(Include.values());
        assertThat(collection.scroll(scroll)).containsExactlyElementsOf(points.subList(5, 25));
        assertThat(collection
                        .page(scroll.after(collection.page(scroll).nextCursor()))
                        .points())
                .isEqualTo(points.subList(12, 19));
        assertThat(CLIENT.reactive()
                        .collection(collection.name())
                        .scroll(scroll)
                        .collectList()
                        .block())
                .isEqualTo(points.subList(5, 25));
    }

    @Test
    void searchesTakeEveryOption() {
        collection.upsert(
                Point.of("near", 3, 4).withDocument("text").with("lang", "en"),
                Point.of("far", 6, 8),
                Point.of("farthest", 9, 12));
        Search search = Search.near(0, 0);
        Hits hits = collection.search(search.k(1));
        assertThat(hits)
                .containsExactly(new Hit(Point.of("near").withDocument("text").with("lang", "en"), 5));
        assertThat(hits.partial()).isFalse();
        assertThat(collection.search(search.k(1).include(Include.VECTOR)))
                .containsExactly(new Hit(Point.of("near", 3, 4), 5));
        assertThat(collection.searchAll(List.of(
                        search.scoreThreshold(10).exact(),
                        search.filter(where("lang").absent()).recall(0.9),
                        Search.nearId("near").k(1).tuning(1, 10).earlyTermination(),
                        search.k(1).earlyTermination(0.5, 3).tuning(1, 10).allowPartial())))
                .map(each -> each.stream().map(Hit::id).toList())
                .containsExactly(List.of("near", "far"), List.of("far", "farthest"), List.of("far"), List.of("near"));
        assertFails(() -> collection.search(search.exact().recall(0.9)), "invalid_request", "at most one");
    }
}
