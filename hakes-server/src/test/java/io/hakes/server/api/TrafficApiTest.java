package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@OnEveryTopology
record TrafficApiTest(Topology topology) {
    @Test
    void whatSucceedsIsCountedForItsCollectionAndForTheGateway() {
        Api api = topology.api();
        TestCollection c = topology.collection(2, "l2");
        TestCollection other = topology.collection(2, "l2");
        api.put("/v1/aliases/of-" + c.name(), Map.of("collection", c.name())).ok();
        JsonNode before = api.get("/v1/cluster").ok().get("traffic");

        c.upsert(List.of(point("a", 1, 1), point("b", 2, 2)));
        c.post("/points/update", Map.of("points", List.of(Map.of("id", "a", "metadata", Map.of("n", 1)))))
                .ok();
        c.delete("b");
        new TestCollection(topology::api, "of-" + c.name()).nearest(1, 0, 0);
        c.post("/search/batch", Map.of("searches", Collections.nCopies(4, Map.of("vector", new float[2]))))
                .ok();
        other.nearest(1, 0, 0);
        c.post("/search", Map.of("vector", new float[3])).expect(400);
        c.post("/points", Map.of("points", List.of(point("wide", 1, 2, 3)))).expect(400);
        c.run("build");

        JsonNode own = api.get(c.path() + "/traffic").ok();
        assertThat(own.get("searches").asLong()).isEqualTo(5);
        assertThat(own.get("writes").asLong()).isEqualTo(3);
        assertThat(own.get("searchSeconds").asDouble()).isPositive();
        assertThat(own.get("writeSeconds").asDouble()).isPositive();
        JsonNode after = api.get("/v1/cluster").ok().get("traffic");
        assertThat(after.get("searches").asLong() - before.get("searches").asLong())
                .isEqualTo(6);
        assertThat(after.get("writes").asLong() - before.get("writes").asLong()).isEqualTo(3);
    }

    @Test
    void aNameThatIsCreatedAgainStartsFromNothing() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(point("a", 1, 1));
        c.drop();
        topology.api().get(c.path() + "/traffic").isProblem(404, "collection_not_found", c.name());

        topology.api().put(c.path(), Map.of("dimension", 2, "metric", "l2")).expect(201);
        assertThat(topology.api().get(c.path() + "/traffic").ok().valueStream())
                .hasSize(4)
                .allMatch(total -> total.asDouble() == 0);
    }
}
