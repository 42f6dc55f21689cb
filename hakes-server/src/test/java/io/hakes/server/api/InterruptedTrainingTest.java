package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.ParameterVersion;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** What an operator does while a training runs. A training that ends before the operator has acted is run again. */
@ExtendWith(Topology.Cleanup.class)
class InterruptedTrainingTest {
    private static final int DIMENSION = 24;

    private final Api api = Topology.STANDALONE.api();
    private final TestCollection c = Topology.STANDALONE.collection(DIMENSION, "cosine");
    private int base;

    @BeforeEach
    void build() {
        c.upsert(randomPoints(1000, DIMENSION));
        base = c.run(Map.of("type", "build", "reducedDimension", 8))
                .get("version")
                .asInt();
    }

    @Test
    void aTrainingThatIsCancelledAfterItHasStoredItsVersionLeavesNone() {
        Api.eventually().until(this::cancelsOnceAVersionIsStored);

        assertThat(listed())
                .allMatch(version -> version.get("version").asInt() == base || version.hasNonNull("validationRecall"));
        Api.eventually().until(() -> stored().size() == listed().size());
        assertThat(c.nearest(3, randomQueries().getFirst())).hasSize(3);
    }

    @Test
    void aVersionThatIsActivatedDuringATrainingStaysActiveThoughTheNewOneIsBetter() {
        JsonNode result = Api.eventually().until(this::activatesTheBaseDuringATraining, Objects::nonNull);

        assertThat(result.get("validationRecall").asDouble())
                .isGreaterThan(result.get("baselineRecall").asDouble());
        assertThat(result.get("activated").asBoolean()).isFalse();
        assertThat(result.get("notActivated").asString()).contains("Version " + base, "stays active");
        assertThat(c.describe().get("activeParameters").asInt()).isEqualTo(base);

        JsonNode next = api.awaitJob(train()).get("result");
        assertThat(next.has("notActivated")).isFalse();
        assertThat(c.describe().get("activeParameters")).isEqualTo(next.get("version"));
    }

    @Test
    void aVersionThatIsActivatedWhileATextIndexIsBuiltStaysActive() {
        int learned = api.awaitJob(train()).at("/result/version").asInt();
        var patch = CompletableFuture.runAsync(() -> api.send(
                        "PATCH", c.path(), Map.of("text", Map.of("language", "english")))
                .ok());

        // Each activation must still hold when the next is made, also the one just before the switch.
        AtomicInteger chosen = new AtomicInteger(learned);
        Api.eventually().pollInterval(Duration.ofMillis(1)).until(() -> {
            chosen.set(chosen.get() == base ? learned : base);
            c.post("/parameters/" + chosen + "/activate", null).ok();
            JsonNode shown = c.describe();
            assertThat(shown.get("activeParameters").asInt()).isEqualTo(chosen.get());
            return shown.at("/text/state").asString("").equals("ready");
        });
        patch.join();
    }

    private boolean cancelsOnceAVersionIsStored() {
        int before = stored().getLast().version();
        JsonNode job = train();
        int learned = Api.eventually().until(() -> stored().getLast().version(), version -> version > before);
        boolean offered =
                listed().stream().anyMatch(version -> version.get("version").asInt() == learned);
        Api.Reply activation = c.post("/parameters/" + learned + "/activate", null);
        api.delete("/v1/jobs/" + job.get("id").asString()).ok();
        if (!api.awaitJob(job).get("state").asString().equals("cancelled")) {
            return false;
        }
        assertThat(offered).isFalse();
        activation.isProblem(404, "parameters_not_found", "version " + learned);
        return true;
    }

    /** Returns the job's result, or null if it may have finished first. */
    private JsonNode activatesTheBaseDuringATraining() {
        int before = listed().size();
        JsonNode job = train();
        JsonNode then = c.post("/parameters/" + base + "/activate", null).ok().get("parameters");
        JsonNode result = api.awaitJob(job).get("result");
        return then.size() == before ? result : null;
    }

    private JsonNode train() {
        return c.post("/jobs", Map.of("type", "train", "queries", randomQueries()))
                .expect(202);
    }

    /** They use few of the dimensions, and so there is something to learn from them. */
    private static List<float[]> randomQueries() {
        Random random = new Random(1);
        return Stream.generate(() -> Arrays.copyOf(TestCollection.randomVector(random, 3), DIMENSION))
                .limit(800)
                .toList();
    }

    private List<JsonNode> listed() {
        return api.get(c.path() + "/parameters")
                .ok()
                .get("parameters")
                .valueStream()
                .toList();
    }

    /** Returns what the collection's state has, whether it is offered or not. */
    private List<ParameterVersion> stored() {
        return Topology.STANDALONE
                .deployment()
                .context("server")
                .getBean(CollectionRouter.class)
                .withHead(
                        c.name(),
                        head -> Mono.just(head.state().active().index().versions()))
                .block();
    }
}
