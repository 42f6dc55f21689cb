package io.hakes.client.langchain4j;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import io.hakes.client.HakesCollection;
import io.hakes.client.Metric;
import io.hakes.client.harness.Shared;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class TenantStoreTest {
    private static final Embedding EMBEDDING = Embedding.from(new float[] {1});

    @Test
    void aStoreOfAViewOrWithAResolverHasOnlyItsTenantsEmbeddings() {
        HakesCollection segments = Shared.newMultiTenantCollection(1, Metric.COSINE);
        HakesEmbeddingStore fixed = new HakesEmbeddingStore(segments.tenant("acme"));
        AtomicReference<String> current = new AtomicReference<>("other");
        HakesEmbeddingStore resolving = new HakesEmbeddingStore(segments, current::get);
        fixed.add("1", EMBEDDING);
        resolving.add("2", EMBEDDING);
        assertThat(ids(resolving)).containsExactly("2");

        resolving.remove("1");
        resolving.removeAll(metadataKey("kind").isNotEqualTo("x"));
        resolving.add("1", EMBEDDING);
        resolving.removeAll();
        assertThat(ids(resolving)).isEmpty();

        current.set("acme");
        assertThat(ids(resolving)).isEqualTo(ids(fixed)).containsExactly("1");
    }

    private static List<String> ids(HakesEmbeddingStore store) {
        return store
                .search(EmbeddingSearchRequest.builder()
                        .queryEmbedding(EMBEDDING)
                        .build())
                .matches()
                .stream()
                .map(EmbeddingMatch::embeddingId)
                .toList();
    }
}
