package io.hakes.client;

import static io.hakes.client.harness.Shared.newCollection;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.hakes.client.ai.HakesVectorStore;
import io.hakes.client.harness.LetterModel;
import io.hakes.client.harness.Shared;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.ai.document.Document;
import org.springframework.ai.vectorstore.SearchRequest;

class TextTest {

    @Test
    void aSearchUsesTheSidesThatItNames() {
        HakesCollection collection = newCollection(2, Metric.COSINE);
        collection.upsert(
                Point.of("near", 1, 0).withDocument("about ports"),
                Point.of("far", 0, 1).withDocument("EADDRINUSE"));
        assertThat(collection.indexText("english").text().language()).isEqualTo("english");
        awaitText(collection);
        Search both = Search.near(1, 0).text("eaddrinuse");

        assertThat(collection.search(Search.byText("port"))).extracting(Hit::id).containsExactly("near");
        assertThat(collection.search(both.keywordsOnly())).extracting(Hit::id).containsExactly("far");
        assertThat(collection.search(both.vectorOnly())).extracting(Hit::id).containsExactly("near", "far");
        Hit first = collection.search(both.hybrid().keywordWeight(0.9)).get(0);
        assertThat(first.id()).isEqualTo("far");
        assertThat(first.vectorScore()).isZero();
        assertThat(first.keywordScore()).isPositive();
        assertThat(collection.search(both.fuseByRank()).get(0).score()).isLessThan(1 / 60f);
        assertThat(collection.count(Filter.hasWords("ports about"))).isOne();
    }

    @Test
    void theServerEmbedsDocumentsAndQueries() {
        assertThat(Shared.CLIENT.embedders()).extracting(Embedder::name).contains("local");
        HakesCollection collection = Shared.CLIENT.collection("embedded-on-the-server");
        assertThat(collection.create(CollectionSpec.embeddedBy("local")).embedder())
                .isEqualTo("local");

        collection.upsert(
                Point.ofDocument("tea", "How to brew green tea"), Point.ofDocument("tyre", "Mending a flat tyre"));

        assertThat(collection.search(Search.byText("my bicycle has a puncture").k(1)))
                .extracting(Hit::id)
                .containsExactly("tyre");
        collection.drop();
    }

    @Test
    void aHybridStoreFindsAWordThatItsModelMisses() {
        HakesCollection collection = newCollection(3, Metric.COSINE);
        HakesVectorStore store = HakesVectorStore.builder(Shared.CLIENT, new LetterModel())
                .collectionName(collection.name())
                .initializeSchema(true)
                .hybrid(true)
                .build();
        awaitText(collection);
        store.add(List.of(
                new Document("alike", "abc", Map.of()),
                new Document("word", "xxxxxxxxxxxx tea", Map.of()),
                new Document("neither", "yyyy", Map.of())));

        assertThat(store.similaritySearch(SearchRequest.builder()
                        .query("tea")
                        .similarityThreshold(0.9)
                        .build()))
                .extracting(found -> found.getId() + ":" + found.getScore())
                .containsExactly("alike:0.5", "word:0.5");
    }

    private static void awaitText(HakesCollection collection) {
        await().atMost(Duration.ofMinutes(2))
                .until(() -> collection.info().text().state().equals("ready"));
    }
}
