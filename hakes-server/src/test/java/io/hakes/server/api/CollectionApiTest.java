package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@OnEveryTopology
record CollectionApiTest(Topology topology) {

    @Test
    void creatingAgainIsFineOnlyIfItAgrees() {
        TestCollection c = topology.collection(3, "dot");
        Api api = topology.api();
        assertThat(api.put(c.path(), Map.of("dimension", 3, "metric", "dot"))
                        .ok()
                        .get("name")
                        .asString())
                .isEqualTo(c.name());
        api.put(c.path(), Map.of("dimension", 4, "metric", "dot")).isProblem(409, "name_taken", "dimension 3");
        api.put(c.path(), Map.of("dimension", 3, "metric", "dot", "targetRecall", 0.5))
                .isProblem(409, "name_taken", "other settings", "targetRecall is 0.95");
        api.put(c.path(), Map.of("dimension", 3, "metric", "dot", "index", Map.of("partitions", 7)))
                .isProblem(409, "name_taken", "index options differ");
        api.put(c.path(), Map.of("dimension", 3, "metric", "dot", "sharding", Map.of("refineShards", 7)))
                .isProblem(409, "name_taken", "sharding differs");
    }

    @Test
    void ofManyConcurrentCreationsExactlyOneCreates() {
        Api api = topology.api();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Integer>> statuses = IntStream.range(0, 8)
                    .mapToObj(_ -> CompletableFuture.supplyAsync(
                            () -> api.put("/v1/collections/raced", Map.of("dimension", 2, "metric", "l2"))
                                    .status(),
                            threads))
                    .toList();
            assertThat(statuses.stream().map(CompletableFuture::join))
                    .containsOnly(200, 201)
                    .containsOnlyOnce(201);
        }
        api.delete("/v1/collections/raced").expect(204);
    }

    @Test
    void showsItsSettingsAndCountAndCanBeChanged() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(point("a", 1, 2));
        JsonNode changed = topology.api()
                .send("PATCH", c.path(), Map.of("targetRecall", 0.9))
                .ok();
        assertThat(changed.get("targetRecall").asDouble()).isEqualTo(0.9);
        assertThat(changed.get("count").asLong()).isEqualTo(1);
        assertThat(changed.get("metric").asString()).isEqualTo("l2");
        assertThat(changed.at("/index/state").asString()).isEqualTo("exact");
        assertThat(changed.at("/index/autoMaintain").asBoolean()).isFalse();
        assertThat(topology.api().get("/v1/collections").ok().get("collections"))
                .contains(changed);
    }

    @Test
    void aDroppedNameComesBackEmptyWithAnotherDimension() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(point("old", 1, 2));
        c.drop();
        c.post("/points/count", Map.of()).isProblem(404, "collection_not_found", c.name());
        topology.api().delete(c.path()).isProblem(404, "collection_not_found", c.name());
        topology.api().put(c.path(), Map.of("dimension", 3, "metric", "l2")).expect(201);
        c.upsert(point("new", 1, 2, 3));
        assertThat(c.nearest(5, 0, 0, 0)).containsExactly("new");
    }

    @Test
    void anAliasStandsForACollectionExceptToCreateOrDropIt() {
        TestCollection blue = topology.collection(1, "l2");
        TestCollection green = topology.collection(1, "l2");
        TestCollection live = new TestCollection(topology::api, "live");
        Api api = topology.api();
        api.put("/v1/aliases/live", Map.of("collection", blue.name())).ok();
        live.upsert(point("b", 1));
        green.upsert(point("g", 1));
        assertThat(live.nearest(5, 0)).containsExactly("b");
        api.put("/v1/aliases/live", Map.of("collection", green.name())).ok();
        assertThat(live.nearest(5, 0)).containsExactly("g");

        api.put(live.path(), Map.of("dimension", 1, "metric", "l2")).isProblem(409, "name_taken", "alias");
        api.delete(live.path()).isProblem(400, "invalid_request", "alias", green.name());
        api.put("/v1/aliases/" + blue.name(), Map.of("collection", green.name()))
                .isProblem(409, "name_taken", "collection");
        api.put("/v1/aliases/x", Map.of("collection", "absent")).isProblem(404, "collection_not_found", "absent");
        assertThat(api.get("/v1/aliases").ok().at("/aliases/0/collection").asString())
                .isEqualTo(green.name());
        green.drop();
        api.delete("/v1/aliases/live").isProblem(404, "alias_not_found", "live");
    }

    @Test
    void theClusterShowsEveryRoleAndTheVectorKernel() {
        JsonNode cluster = topology.api().get("/v1/cluster").ok();
        assertThat(cluster.get("kernel").asString()).startsWith("vector");
        assertThat(cluster.get("nodes")
                        .valueStream()
                        .map(node -> node.get("role").asString()))
                .containsOnly("gateway", "filter", "refine");
        topology.api().get("/actuator/health/liveness").ok();
    }
}
