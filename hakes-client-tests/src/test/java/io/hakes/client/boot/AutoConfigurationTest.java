package io.hakes.client.boot;

import static io.hakes.client.harness.Shared.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.Access;
import io.hakes.client.ApiKey;
import io.hakes.client.HakesClient;
import io.hakes.client.KeySpec;
import io.hakes.client.Metric;
import io.hakes.client.ReactiveHakesClient;
import io.hakes.client.TenantCount;
import io.hakes.client.TenantResolver;
import io.hakes.client.ai.HakesVectorStore;
import io.hakes.client.harness.LetterModel;
import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Server;
import io.hakes.client.harness.Shared;
import io.micrometer.observation.tck.TestObservationRegistry;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.ai.document.Document;
import org.springframework.ai.vectorstore.SimpleVectorStore;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.ReactiveHealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class AutoConfigurationTest {
    @AutoClose
    private final Relay relay = new Relay();

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(
                    HakesClientAutoConfiguration.class,
                    HakesHealthAutoConfiguration.class,
                    HakesVectorStoreAutoConfiguration.class))
            .withPropertyValues("hakes.client.url=" + relay.url(), "hakes.client.api-key=" + Server.API_KEY);

    @Test
    void propertiesAndThenCustomizersShapeTheClient() {
        String name = Shared.newCollection(1, Metric.L2).name();
        runner.withPropertyValues("hakes.client.batch-points=2", "hakes.client.retries=5")
                .withBean(HakesClientCustomizer.class, () -> builder -> builder.retries(0))
                .run(context -> {
                    HakesClient client = context.getBean(HakesClient.class);
                    assertThat(context).getBean(ReactiveHakesClient.class).isSameAs(client.reactive());
                    client.collection(name).upsertAll(Shared.points(5, 1));
                    assertThat(relay.requests()).hasSize(3);
                    relay.next(Relay.refuse(429, "overloaded", 0));
                    assertFails(client::cluster, "overloaded", "not now");
                });
    }

    @Test
    void aPropertyTurnsGzipOn() {
        String name = Shared.newCollection(1, Metric.L2).name();
        runner.withPropertyValues("hakes.client.gzip=true").run(context -> {
            context.getBean(HakesClient.class).collection(name).upsert(Shared.points(100, 1));
            assertThat(relay.requests().getFirst().headers().get("Content-Encoding"))
                    .containsExactly("gzip");
        });
    }

    @Test
    void healthFollowsTheServer() {
        runner.withPropertyValues("hakes.client.retries=0").run(context -> {
            assertThat(health(context).getStatus()).isEqualTo(Status.UP);
            relay.next(Relay.answer(200, """
                    {"nodes": [{"role": "filter", "ready": true}, {"role": "refine", "ready": false}]}"""));
            assertThat(health(context))
                    .isEqualTo(Health.down()
                            .withDetail("error", "no refine worker is ready")
                            .build());
            relay.next(Relay.answer(200, """
                    {"nodes": [], "status": "unavailable", "problems": [{"effect": "Searches fail."}]}"""));
            assertThat(health(context))
                    .isEqualTo(
                            Health.down().withDetail("error", "Searches fail.").build());
            relay.close();
            assertThat(health(context).getStatus()).isEqualTo(Status.DOWN);
        });
        runner.withPropertyValues("management.health.hakes.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(ReactiveHealthIndicator.class));
    }

    @Test
    void anEmbeddingModelBringsAnObservedStore() {
        String name = Shared.newName();
        TestObservationRegistry registry = TestObservationRegistry.create();
        runner.withBean(LetterModel.class)
                .withBean(TestObservationRegistry.class, () -> registry)
                .withPropertyValues(
                        "spring.ai.vectorstore.hakes.collection-name=" + name,
                        "spring.ai.vectorstore.hakes.initialize-schema=true",
                        "spring.ai.vectorstore.hakes.metric=l2")
                .run(context -> context.getBean(VectorStore.class).add(List.of(new Document("x"))));
        assertThat(Shared.CLIENT.collection(name).info())
                .extracting("dimension", "metric", "count")
                .containsExactly(3, Metric.L2, 1L);
        assertThat(registry)
                .hasAnObservationWithAKeyValue("db.system", "hakes")
                .hasAnObservationWithAKeyValue("db.search.similarity_metric", "euclidean")
                .hasAnObservationWithAKeyValue("operation", "upsert");
    }

    @Test
    void aKeyThatMayNotSeeTheClusterIsUpWhileItIsAccepted() {
        ApiKey key = Shared.CLIENT.createKey(KeySpec.of("health", Access.READ).tenant("acme"));
        runner.withPropertyValues("hakes.client.api-key=" + key.key()).run(context -> {
            assertThat(health(context).getStatus()).isEqualTo(Status.UP);
            Shared.CLIENT.revokeKey(key.id());
            assertThat(health(context).getStatus()).isEqualTo(Status.DOWN);
        });
    }

    @Test
    void theStoresTenantComesFromAPropertyOrFromAResolverButNotFromBoth() {
        String name = Shared.newName();
        ApplicationContextRunner store = runner.withBean(LetterModel.class)
                .withPropertyValues(
                        "spring.ai.vectorstore.hakes.collection-name=" + name,
                        "spring.ai.vectorstore.hakes.initialize-schema=true");
        ApplicationContextRunner resolving = store.withBean(TenantResolver.class, () -> () -> "resolved");
        String fixed = "spring.ai.vectorstore.hakes.tenant=fixed";
        List<Document> documents = List.of(new Document("x"));

        store.withPropertyValues("spring.ai.vectorstore.hakes.multi-tenant=true")
                .run(context ->
                        context.getBean(HakesVectorStore.class).tenant("chosen").add(documents));
        store.withPropertyValues(fixed)
                .run(context -> context.getBean(VectorStore.class).add(documents));
        resolving.run(context -> context.getBean(VectorStore.class).add(documents));

        assertThat(Shared.CLIENT.collection(name).tenants())
                .extracting(TenantCount::tenant)
                .containsExactly("chosen", "fixed", "resolved");
        resolving
                .withPropertyValues(fixed)
                .run(context -> assertThat(context).getFailure().hasMessageContaining("keep one of them"));
    }

    @Test
    void theStoreGivesWayToAnother() {
        runner.run(context -> assertThat(context).doesNotHaveBean(VectorStore.class));
        ApplicationContextRunner withModel = runner.withBean(LetterModel.class);
        withModel
                .withPropertyValues("spring.ai.vectorstore.type=pgvector")
                .run(context -> assertThat(context).doesNotHaveBean(VectorStore.class));
        withModel
                .withBean(
                        VectorStore.class,
                        () -> SimpleVectorStore.builder(new LetterModel()).build())
                .run(context -> assertThat(context).getBean(VectorStore.class).isInstanceOf(SimpleVectorStore.class));
    }

    @Test
    void startingSendsNothing() {
        runner.withBean(LetterModel.class).run(context -> assertThat(context).hasSingleBean(VectorStore.class));
        assertThat(relay.requests()).isEmpty();
    }

    @Test
    void withoutSpringCloudOnlyABalancedUrlFailsAndNamesWhatToAdd() {
        ApplicationContextRunner bare = runner.withClassLoader(new FilteredClassLoader(
                "org.springframework.cloud", "org.springframework.ai", "org.springframework.boot.health"));
        bare.run(context ->
                assertThat(context.getBean(HakesClient.class).cluster().nodes()).hasSize(3));
        bare.withPropertyValues("hakes.client.url=lb://hakes")
                .run(context ->
                        assertThat(context).getFailure().hasMessageContaining("spring-cloud-starter-loadbalancer"));
    }

    private static Health health(ApplicationContext context) {
        return context.getBean(ReactiveHealthIndicator.class).health().block();
    }
}
