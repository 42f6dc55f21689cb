package io.hakes.client.langchain4j;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.output.Response;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreWithFilteringIT;
import dev.langchain4j.store.embedding.EmbeddingStoreWithRemovalIT;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.harness.Shared;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** LangChain4j's own tests of a store, and what they leave out. */
class HakesEmbeddingStoreTest {
    private static final int DIMENSION = 8;

    /** Counts characters, which is all that the store's tests need of a model. */
    private static final EmbeddingModel MODEL = new EmbeddingModel() {
        @Override
        public Response<List<Embedding>> embedAll(List<TextSegment> segments) {
            return Response.from(segments.stream()
                    .map(segment -> {
                        float[] counts = new float[DIMENSION];
                        Arrays.fill(counts, 1);
                        segment.text().chars().forEach(character -> counts[character % DIMENSION]++);
                        return Embedding.from(counts);
                    })
                    .toList());
        }
    };

    private static final HakesCollection COLLECTION = Shared.newCollection(DIMENSION, Metric.COSINE);
    private static final EmbeddingStore<TextSegment> STORE = new HakesEmbeddingStore(COLLECTION);

    @BeforeEach
    void empty() {
        STORE.removeAll();
    }

    @Test
    void theManualsExampleFindsItsSegment() {
        HakesClient hakes = Shared.CLIENT;
        EmbeddingModel model = MODEL;

        HakesCollection segments = hakes.collection("segments");
        segments.create(model.dimension(), Metric.COSINE);
        EmbeddingStore<TextSegment> store = new HakesEmbeddingStore(segments);

        store.add(model.embed("tea").content(), TextSegment.from("tea"));
        assertThat(store.search(near("tea")).matches().getFirst().embedded()).isEqualTo(TextSegment.from("tea"));
    }

    @Test
    void otherWritersValuesComeAsJson() {
        COLLECTION.upsert(Point.of("a", MODEL.embed("a").content().vector())
                .with(Map.of("hot", true, "tags", List.of("x", 1)))
                .withDocument("a"));
        assertThat(STORE.search(near("a"))
                        .matches()
                        .getFirst()
                        .embedded()
                        .metadata()
                        .toMap())
                .isEqualTo(Map.of("hot", "true", "tags", "[\"x\",1]"));
    }

    @Test
    void whatItCannotDoIsNamed() {
        assertThatThrownBy(() -> new HakesEmbeddingStore(Shared.newCollection(DIMENSION, Metric.L2)).search(near("a")))
                .hasMessageContaining("has the metric L2");
        assertThatThrownBy(() -> STORE.removeAll(metadataKey("a").containsString("b")))
                .hasMessageContaining("ContainsString");
    }

    private static EmbeddingSearchRequest near(String text) {
        return EmbeddingSearchRequest.builder()
                .queryEmbedding(MODEL.embed(text).content())
                .build();
    }

    @Nested
    class Filtering extends EmbeddingStoreWithFilteringIT {
        @Override
        protected EmbeddingStore<TextSegment> embeddingStore() {
            return STORE;
        }

        @Override
        protected EmbeddingModel embeddingModel() {
            return MODEL;
        }
    }

    @Nested
    class Removal extends EmbeddingStoreWithRemovalIT {
        @Override
        protected EmbeddingStore<TextSegment> embeddingStore() {
            return STORE;
        }

        @Override
        protected EmbeddingModel embeddingModel() {
            return MODEL;
        }
    }
}
