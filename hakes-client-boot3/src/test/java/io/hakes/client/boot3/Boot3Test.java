package io.hakes.client.boot3;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.HakesClient;
import io.hakes.client.ReactiveHakesClient;
import io.hakes.client.ai.HakesVectorStore;
import io.hakes.client.harness.Server;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.actuate.health.HealthComponent;
import org.springframework.boot.actuate.health.HealthEndpoint;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** The jar that is compiled against Boot 4 and Spring AI 2, in an application that has the versions before those. */
class Boot3Test {
    @AutoClose
    private static final Server SERVER = new Server();

    @EnableAutoConfiguration
    static class Application {
        @Bean
        EmbeddingModel model() {
            return new Letters();
        }
    }

    /** Counts three letters, so that a test can tell which texts are close. */
    static final class Letters implements EmbeddingModel {
        @Override
        public EmbeddingResponse call(EmbeddingRequest request) {
            List<String> texts = request.getInstructions();
            return new EmbeddingResponse(IntStream.range(0, texts.size())
                    .mapToObj(i -> new Embedding(count(texts.get(i)), i))
                    .toList());
        }

        @Override
        public float[] embed(Document document) {
            return count(document.getText());
        }

        private static float[] count(String text) {
            float[] counts = {0.01f, 0.01f, 0.01f};
            text.chars().filter(letter -> letter >= 'a' && letter <= 'c').forEach(letter -> counts[letter - 'a']++);
            return counts;
        }
    }

    @Test
    void theStoreIsConfiguredAndAddsFiltersReplacesAndDeletes() {
        assertThat(SpringBootVersion.getVersion()).startsWith("3.5.");
        assertThat(Document.class.getPackage().getImplementationVersion()).startsWith("1.1.");
        try (ConfigurableApplicationContext context = start("plain", false)) {
            HakesVectorStore store = context.getBean(HakesVectorStore.class);
            store.add(List.of(
                    new Document("1", "aa", Map.of("year", 2020, "source", "x")),
                    new Document("2", "ab", Map.of("year", 2024, "source", "x")),
                    new Document("3", "bb", Map.of("year", 2025))));

            assertThat(ids(store, "a", "year > 0")).containsExactly("1", "2", "3");
            assertThat(ids(store, "a", "year in [2024, 2025] && NOT(source == 'x')"))
                    .containsExactly("3");
            assertThat(ids(store, "a", "source IS NULL || year < 2021")).containsExactly("1", "3");

            assertThat(store.replace("source == 'x'", List.of(new Document("4", "a", Map.of("year", 1)))))
                    .isEqualTo(2);
            store.delete("year == 2025");
            assertThat(ids(store, "b", "year > 0")).containsExactly("4");
            assertThat(context.getBean(ReactiveHakesClient.class)
                            .collection("plain")
                            .count()
                            .block())
                    .isEqualTo(1);
        }
    }

    @Test
    void aStoreMakesTheStoresOfItsTenants() {
        try (ConfigurableApplicationContext context = start("tenants", false)) {
            HakesVectorStore store = HakesVectorStore.builder(context.getBean(HakesClient.class), new Letters())
                    .collectionName("shared")
                    .initializeSchema(true)
                    .tenant("acme")
                    .build();
            store.add(List.of(new Document("1", "a", Map.of("year", 1))));
            assertThat(ids(store.tenant("acme"), "a", "year > 0")).containsExactly("1");
            assertThat(ids(store.tenant("other"), "a", "year > 0")).isEmpty();
        }
    }

    @Test
    void aHybridStoreUsesKeywords() {
        try (ConfigurableApplicationContext context = start("hybrid", true)) {
            HakesVectorStore store = context.getBean(HakesVectorStore.class);
            store.add(List.of(
                    new Document("1", "error 59", Map.of("year", 1)),
                    new Document("2", "error 60", Map.of("year", 1))));
            assertThat(ids(store, "60", "year > 0")).startsWith("2");
        }
    }

    @Test
    void actuatorHasAHealthIndicatorThatFollowsTheServerAndCanBeTurnedOff() {
        assertThat(health().getStatus()).isEqualTo(Status.UP);
        assertThat(health("--hakes.client.api-key=wrong").getStatus()).isEqualTo(Status.DOWN);
        assertThat(health("--management.health.hakes.enabled=false")).isNull();
    }

    private static HealthComponent health(String... arguments) {
        SpringApplication application = new SpringApplication(Application.class);
        application.setDefaultProperties(Map.of(
                "logging.level.root",
                "warn",
                "spring.main.banner-mode",
                "off",
                "hakes.client.url",
                SERVER.url(),
                "hakes.client.api-key",
                Server.API_KEY));
        try (ConfigurableApplicationContext context = application.run(arguments)) {
            return context.getBean(HealthEndpoint.class).healthForPath("hakes");
        }
    }

    private static List<String> ids(HakesVectorStore store, String query, String filter) {
        SearchRequest request =
                SearchRequest.builder().query(query).filterExpression(filter).build();
        return store.similaritySearch(request).stream().map(Document::getId).toList();
    }

    private static ConfigurableApplicationContext start(String collection, boolean hybrid) {
        return SpringApplication.run(
                Application.class,
                "--logging.level.root=warn",
                "--spring.main.banner-mode=off",
                "--hakes.client.url=" + SERVER.url(),
                "--hakes.client.api-key=" + Server.API_KEY,
                "--spring.ai.vectorstore.hakes.initialize-schema=true",
                "--spring.ai.vectorstore.hakes.collection-name=" + collection,
                "--spring.ai.vectorstore.hakes.hybrid=" + hybrid);
    }
}
