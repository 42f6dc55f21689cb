package io.hakes.client.docs;

import static io.hakes.client.Filter.not;
import static io.hakes.client.Filter.where;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.Access;
import io.hakes.client.ApiKey;
import io.hakes.client.CollectionSpec;
import io.hakes.client.Consistency;
import io.hakes.client.Facet;
import io.hakes.client.FacetValue;
import io.hakes.client.Filter;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.Hit;
import io.hakes.client.Hits;
import io.hakes.client.KeySpec;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.ReactiveHakesCollection;
import io.hakes.client.Search;
import io.hakes.client.WriteResult;
import io.hakes.client.harness.Server;
import io.hakes.client.harness.Shared;
import java.util.List;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The code that the documentation shows. {@link DocumentationTest} holds the pages to it. */
class SnippetsTest {

    @Test
    void firstSearch() {
        String url = Shared.URL;
        String apiKey = Server.API_KEY;

        HakesClient hakes = HakesClient.builder(url).apiKey(apiKey).build();
        HakesCollection films = hakes.collection("films");
        films.create(3, Metric.COSINE);
        films.upsert(
                Point.of("alien", 0.9f, 0.1f, 0.0f).with("year", 1979),
                Point.of("arrival", 0.8f, 0.3f, 0.1f).with("year", 2016),
                Point.of("amelie", 0.0f, 0.2f, 0.9f).with("year", 2001));

        Search recent = Search.near(1, 0, 0).k(2).filter(where("year").gte(2000));
        Hits hits = films.search(recent); // arrival, then amelie

        assertThat(hits).extracting(Hit::id).containsExactly("arrival", "amelie");
    }

    @Test
    void filter() {
        Filter filter = where("lang")
                .in("en", "de")
                .or(where("pinned").eq(true))
                .and(not(where("draft").exists()));

        assertThat(filter).hasToString("""
                {"$and":[{"$or":[{"lang":{"$in":["en","de"]}},{"pinned":{"$eq":true}}]},\
                {"$not":{"draft":{"$exists":true}}}]}""");
    }

    @Test
    void replacingAndGrouping() {
        HakesCollection manuals = Shared.newCollection(1, Metric.L2);
        manuals.upsert(
                Point.of("old", 0).with("source", "mower.pdf"),
                Point.of("drill", 5).with("source", "drill.pdf"));
        List<Point> chunks = List.of(
                Point.of("m1", 1).with("source", "mower.pdf"), Point.of("m2", 2).with("source", "mower.pdf"));
        float[] query = {0};

        WriteResult result = manuals.replace(where("source").eq("mower.pdf"), chunks);

        Hits bestOfEachSource = manuals.search(Search.near(query).k(5).groupBy("source"));
        List<FacetValue> chunksPerSource = manuals.facets(Facet.of("source").limit(20));

        Search search = Search.near(query).k(2);
        Hits first = manuals.search(search);
        Hits second = manuals.search(search.after(first.get(first.size() - 1)));

        assertThat(result.affected()).isOne();
        assertThat(bestOfEachSource).extracting(Hit::id).containsExactly("m1", "drill");
        assertThat(chunksPerSource).containsExactly(new FacetValue("mower.pdf", 2), new FacetValue("drill.pdf", 1));
        assertThat(second).extracting(Hit::id).containsExactly("drill");
    }

    @Test
    void tenantsAndKeys() {
        HakesClient hakes = Shared.CLIENT;

        HakesCollection files = hakes.collection("files");
        files.create(CollectionSpec.of(3, Metric.COSINE).multiTenant());
        HakesCollection acme = files.tenant("acme");
        acme.upsert(Point.of("welcome", 1, 0, 0));

        ApiKey key = hakes.createKey(
                KeySpec.of("acme-app", Access.WRITE).collections("files").tenant("acme"));
        String secret = key.key(); // shown only now

        assertThat(HakesClient.builder(Shared.URL)
                        .apiKey(secret)
                        .build()
                        .collection("files")
                        .withConsistency(Consistency.STRONG)
                        .count())
                .isOne();
    }

    @Test
    void bulkLoad() {
        HakesClient hakes = Shared.CLIENT;
        hakes.collection("articles").create(8, Metric.COSINE);
        List<Point> all = Shared.points(2500, 8);
        Flux<Point> points = Flux.fromIterable(all);
        float[] query = all.getLast().vector();

        ReactiveHakesCollection articles = hakes.reactive().collection("articles");
        Mono<Hits> hits = articles.upsertAll(points).then(articles.search(Search.near(query)));

        assertThat(hits.block().getFirst().id()).isEqualTo("p2499");
    }
}
