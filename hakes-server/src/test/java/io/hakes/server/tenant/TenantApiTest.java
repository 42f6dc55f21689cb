package io.hakes.server.tenant;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.tenant.TenantModelTest.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@OnEveryTopology
class TenantApiTest {

    private static final Map<String, Object> SETTINGS = Map.of("dimension", 8, "metric", "l2", "multiTenant", true);

    private final Topology topology;

    TenantApiTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void aTenantIsNamedWhereThereAreTenantsAndNowhereElse() {
        TestCollection shared = topology.collection(SETTINGS);
        TestCollection plain = topology.collection(8, "l2");
        float[] vector = new float[8];
        Map.<String, Map<String, Object>>of(
                        "/points", Map.of("points", List.of(point("a", vector))),
                        "/points/update", Map.of("filter", Map.of("n", 1), "metadata", Map.of("n", 2)),
                        "/points/delete", Map.of("ids", List.of("a")),
                        "/points/get", Map.of("ids", List.of("a")),
                        "/points/scroll", Map.of(),
                        "/points/count", Map.of(),
                        "/points/facets", Map.of("key", "n"),
                        "/search", Map.of("vector", vector),
                        "/search/batch", Map.of("searches", List.of(Map.of("vector", vector))))
                .forEach((route, request) -> {
                    shared.post(route, request).isProblem(400, "invalid_request", "tenant is required");
                    shared.post(route, with(request, "tenant", ""))
                            .isProblem(400, "invalid_request", "tenant has 0 bytes");
                    plain.post(route, with(request, "tenant", "t")).isProblem(400, "invalid_request", "multiTenant");
                });

        plain.post("/jobs", Map.of("type", "erase", "tenant", "t")).isProblem(400, "invalid_request", "multiTenant");
        topology.api().get(plain.path() + "/tenants").isProblem(400, "invalid_request", "multiTenant");
        topology.api().put(plain.path(), SETTINGS).isProblem(409, "name_taken", "not multiTenant");
        assertThat(shared.describe().get("multiTenant").asBoolean()).isTrue();
    }

    @Test
    void aCursorIsOfOneTenant() {
        TestCollection shared = topology.collection(SETTINGS);
        load(shared, "a", 5);
        String cursor = shared.post("/points/scroll", Map.of("tenant", "a", "limit", 1))
                .ok()
                .get("nextCursor")
                .asString();

        shared.post("/points/scroll", Map.of("tenant", "b", "cursor", cursor))
                .isProblem(400, "invalid_request", "cursor");
    }

    @Test
    void aLargeTenantIsScannedAndFollowsWritesAndCompactions() {
        TestCollection shared = topology.collection(SETTINGS);
        List<Map<String, Object>> points = load(shared, "large", 5000);
        load(shared, "twin", 5000);
        load(shared, "small", 100);
        shared.run("build");
        Map<String, Object> search =
                Map.of("tenant", "large", "vector", points.get(7).get("vector"), "k", 1, "explain", true);

        JsonNode answer = shared.post("/search", search).ok();
        assertThat(ids(answer.get("hits"))).containsExactly("p7");
        assertThat(answer.at("/explanation/codesScanned").asLong()).isEqualTo(5000);
        assertThat(shared.post("/search", with(search, "tenant", "small"))
                        .ok()
                        .at("/explanation/candidates")
                        .asInt())
                .isEqualTo(100);

        shared.post(
                        "/points",
                        Map.of(
                                "tenant",
                                "large",
                                "points",
                                List.of(with(points.get(7), "id", "later")),
                                "replace",
                                Map.of("n", 7)))
                .ok();
        assertThat(ids(shared.search(search))).containsExactly("later");
        assertThat(shared.run(Map.of("type", "erase", "tenant", "small"))
                        .get("deleted")
                        .asLong())
                .isEqualTo(100);
        assertThat(ids(shared.search(search))).containsExactly("later");
        assertThat(ids(shared.search(with(search, "tenant", "twin")))).containsExactly("p7");
        assertThat(shared.search(with(search, "filter", Map.of("n", Map.of("$gte", 8))))
                        .get(0)
                        .at("/metadata/n")
                        .asInt())
                .isGreaterThanOrEqualTo(8);
    }

    @Test
    void aBackupKeepsEachTenantsPointsEvenWithTheLongestNames() throws Exception {
        TestCollection shared = topology.collection(SETTINGS);
        String tenant = "\0".repeat(512);
        String id = "é".repeat(256);
        shared.post("/points", Map.of("tenant", tenant, "points", List.of(point(id, new float[8]))))
                .ok();
        load(shared, "other", 3);
        Api api = topology.api();
        TestCollection copy = new TestCollection(topology::api, shared.name() + "-copy");

        byte[] backup = api.http()
                .send(
                        HttpRequest.newBuilder(api.base().resolve(shared.path() + "/backup"))
                                .build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .body();
        api.http()
                .send(
                        HttpRequest.newBuilder(api.base().resolve(copy.path() + "/restore"))
                                .POST(HttpRequest.BodyPublishers.ofByteArray(backup))
                                .build(),
                        HttpResponse.BodyHandlers.discarding());

        assertThat(api.get(copy.path() + "/tenants").ok())
                .isEqualTo(api.get(shared.path() + "/tenants").ok());
        assertThat(copy.scroll(Map.of("tenant", tenant)))
                .extracting(point -> point.get("id").asString())
                .containsExactly(id);
        copy.drop();
    }

    private static List<Map<String, Object>> load(TestCollection shared, String tenant, int count) {
        List<Map<String, Object>> points = TestCollection.randomPoints(count, 8);
        shared.post("/points", Map.of("tenant", tenant, "points", points)).ok();
        return points;
    }
}
