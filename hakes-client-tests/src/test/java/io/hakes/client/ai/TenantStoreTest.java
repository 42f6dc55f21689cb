package io.hakes.client.ai;

import static io.hakes.client.harness.Shared.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.hakes.client.HakesCollection;
import io.hakes.client.harness.LetterModel;
import io.hakes.client.harness.Shared;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.document.Document;

class TenantStoreTest {
    private final HakesVectorStore.Builder builder = HakesVectorStore.builder(Shared.CLIENT, new LetterModel())
            .collectionName(Shared.newName())
            .initializeSchema(true);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachTenantAddsFindsReplacesAndDeletesOnlyItsOwnDocuments(boolean hybrid) {
        HakesVectorStore store = builder.multiTenant(true).hybrid(hybrid).build();
        HakesVectorStore other = store.tenant("other");
        List<Document> documents = List.of(document("1", "x"), document("2", "y"), document("3", "z"));
        other.add(documents);
        String question = "a";

        store.tenant("acme").add(documents);
        List<Document> found = store.tenant("acme").similaritySearch(question);

        assertThat(found).hasSize(3);
        HakesVectorStore acme = store.tenant("acme");
        assertThat(acme.replace("source == 'x'", List.of(document("4", "x")))).isOne();
        acme.delete(List.of("2"));
        acme.delete("source == 'z'");
        assertThat(acme.similaritySearch("a")).extracting(Document::getId).containsExactly("4");
        assertThat(other.similaritySearch("a")).extracting(Document::getId).containsExactlyInAnyOrder("1", "2", "3");
        assertThat(acme.<HakesCollection>getNativeClient().orElseThrow().count())
                .isOne();
        assertFails(() -> store.similaritySearch("a"), "invalid_request", "tenant");
    }

    @Test
    void aResolverIsAskedAtEachCallAndMustNameATenant() {
        AtomicReference<String> current = new AtomicReference<>("acme");
        HakesVectorStore store = builder.tenantResolver(current::get).build();
        store.add(List.of(document("1", "x")));

        current.set("other");
        assertThat(store.similaritySearch("a")).isEmpty();
        assertThat(store.tenant("acme").similaritySearch("a")).hasSize(1);
        current.set(null);
        assertThatNullPointerException()
                .isThrownBy(() -> store.similaritySearch("a"))
                .withMessage("the tenant is null");
    }

    private static Document document(String id, String source) {
        return new Document(id, "a", Map.of("source", source));
    }
}
