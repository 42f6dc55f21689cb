package io.hakes.client;

import static io.hakes.client.Filter.where;
import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReadsTest {
    private final HakesCollection collection = newCollection(2, Metric.COSINE);

    @Test
    void groupingLimitsTheHitsOfEachValue() {
        collection.upsert(
                at("a1", 1).with("doc", Map.of("id", "a")),
                at("a2", 2).with("doc", Map.of("id", "a")),
                at("a3", 3).with("doc", Map.of("id", "a")),
                at("b1", 4).with("doc", Map.of("id", "b")),
                at("loose", 5));
        Search search = Search.near(1, 0).k(3);
        assertThat(ids(search.groupBy("doc.id"))).containsExactly("a1", "b1", "loose");
        assertThat(ids(search.groupBy("doc.id", 2))).containsExactly("a1", "a2", "b1");
        assertFails(() -> ids(search.groupBy("doc.id", 0)), "invalid_request", "groupBy");
    }

    @Test
    void diversityPassesOverANearDuplicate() {
        collection.upsert(at("best", 10), at("twin", 11), at("other", -40));
        Search search = Search.near(1, 0).k(2);
        assertThat(ids(search.diversity(0))).containsExactly("best", "twin");
        assertThat(ids(search.diversity(0.7))).containsExactly("best", "other");
        assertFails(() -> ids(search.diversity(1.5)), "invalid_request", "diversity");
    }

    @ParameterizedTest
    @EnumSource(names = {"COSINE", "DOT", "L2"})
    void pagesOfASearchRepeatAndSkipNothingThroughTies(Metric metric) {
        HakesCollection tied = newCollection(2, metric);
        tied.upsert(
                IntStream.range(0, 40).mapToObj(i -> at("p" + i, 7 * (i % 9))).toList());
        Search search = Search.near(0.9f, 0.1f).k(3);
        List<Hit> all = tied.search(search.k(40));

        List<Hit> paged = new ArrayList<>(tied.search(search));
        for (int page = 1; page < 15; page++) {
            paged.addAll(tied.search(search.after(paged.getLast())));
        }
        assertThat(paged).hasSize(40).isEqualTo(all);
        assertThat(tied.search(search.offset(6))).isEqualTo(all.subList(6, 9));
    }

    @Test
    void anOrderedScrollKeepsItsOrderAcrossPages() {
        collection.upsert(IntStream.range(0, 20)
                .mapToObj(i -> at("p" + i, 0).with("rank", i * 7 % 20))
                .toList());
        List<Object> ascending =
                LongStream.range(5, 20).<Object>mapToObj(rank -> rank).toList();
        Scroll scroll = Scroll.matching(where("rank").gte(5)).pageSize(4);
        assertThat(collection
                        .scroll(scroll.orderBy("rank"))
                        .map(point -> point.metadata().get("rank")))
                .isEqualTo(ascending);
        assertThat(CLIENT.reactive()
                        .collection(collection.name())
                        .scroll(scroll.orderByDescending("rank"))
                        .map(point -> point.metadata().get("rank"))
                        .collectList()
                        .block())
                .isEqualTo(ascending.reversed());
    }

    @Test
    void facetsCountEachValueWithItsType() {
        collection.upsert(
                at("a", 0).with("tags", List.of("x", 7, 0.5, true)),
                at("b", 0).with("tags", List.of("x", 7, 0.5)),
                at("c", 0).with("tags", List.of("x", 7)).with("new", true),
                at("d", 0).with("tags", "x").with("new", true));
        Facet tags = Facet.of("tags");
        assertThat(collection.facets(tags))
                .containsExactly(
                        new FacetValue("x", 4), new FacetValue(7L, 3), new FacetValue(0.5, 2), new FacetValue(true, 1));
        assertThat(collection
                        .withConsistency(Consistency.STRONG)
                        .facets(tags.filter(where("new").eq(true)).limit(1)))
                .containsExactly(new FacetValue("x", 2));
        assertThat(collection.facets(Facet.of("unused"))).isEmpty();
    }

    /** Returns a point on the unit circle, this many degrees from (1, 0). */
    private static Point at(String id, int degrees) {
        double angle = Math.toRadians(degrees);
        return Point.of(id, (float) Math.cos(angle), (float) Math.sin(angle));
    }

    private List<String> ids(Search search) {
        return collection.search(search).stream().map(Hit::id).toList();
    }
}
