package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@OnEveryTopology
class ExpiryApiTest {

    private final Topology topology;

    ExpiryApiTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void anExpiredPointIsInNoAnswerFromThatMomentAndIsThenDeleted() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(randomPoints(300, 2));
        c.run("build");
        Instant soon = Instant.now().plusMillis(400);
        c.upsert(List.of(expiring("soon", soon.toString()), expiring("late", "2999-01-01T02:00:00.25+02:00")));
        c.post("/points/update", Map.of("points", List.of(Map.of("id", "soon", "metadata", Map.of("seen", true)))))
                .ok();
        Api.eventually().until(() -> Instant.now().isAfter(soon));

        Map<String, ?> special = Map.of("kind", "special");
        float[] there = {50, 50};
        assertThat(ids(c.get("soon", "late"))).containsExactly("late");
        assertThat(c.get("late").at("/0/expiresAt").asString()).isEqualTo("2999-01-01T00:00:00.250Z");
        assertThat(c.count()).isEqualTo(301);
        assertThat(c.describe().get("count").asInt()).isEqualTo(301);
        assertThat(c.nearest(400, there)).hasSize(301).doesNotContain("soon");
        assertThat(ids(c.search(Map.of("vector", there, "exact", true))))
                .startsWith("late")
                .doesNotContain("soon");
        assertThat(ids(c.search(Map.of("vector", there, "filter", special)))).containsExactly("late");
        assertThat(c.scroll(Map.of("filter", special, "orderBy", Map.of("key", "kind"))))
                .hasSize(1);
        assertThat(c.post("/points/facets", Map.of("key", "kind"))
                        .ok()
                        .at("/values/0/count")
                        .asInt())
                .isOne();
        c.post("/search", Map.of("id", "soon")).isProblem(404, "point_not_found", "soon");
        assertThat(c.post("/points/update", Map.of("filter", special, "metadata", Map.of("a", 1)))
                        .ok()
                        .get("updated")
                        .asInt())
                .isOne();
    }

    @Test
    void theirRoomComesBackWithNoRequestToAskForIt() {
        TestCollection c = topology.collection(2, "l2");
        String soon = Instant.now().plusMillis(300).toString();
        c.upsert(IntStream.range(0, 50).mapToObj(i -> expiring("p" + i, soon)).toList());

        Api.eventually()
                .untilAsserted(() ->
                        assertThat(c.describe().at("/size/tombstones").asInt()).isEqualTo(50));
    }

    @Test
    void aTimeToLiveAppliesToThePointsThatAreThereAndRemovingItBringsNoneBack() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(List.of(point("old", 1f, 1f), expiring("own", "2999-01-01T00:00:00Z")));
        Instant written = Instant.now();
        Api.eventually().until(() -> Instant.now().isAfter(written.plusMillis(1001)));

        assertThat(setTimeToLive(c, 3600).ok().get("count").asInt()).isEqualTo(2);
        assertThat(topology.api()
                        .send("PATCH", c.path(), Map.of("targetRecall", 0.9))
                        .ok()
                        .get("ttlSeconds")
                        .asInt())
                .isEqualTo(3600);
        assertThat(setTimeToLive(c, 1).ok().get("count").asInt()).isOne();
        assertThat(setTimeToLive(c, null).ok().get("ttlSeconds").isNull()).isTrue();
        c.upsert(point("new", 1f, 1f));

        assertThat(ids(c.get("old", "own", "new"))).containsExactly("own", "new");
    }

    @Test
    void aBadTimeIsRefusedByName() {
        TestCollection c = topology.collection(2, "l2");

        for (String time : List.of("2030-01-01", "2030-01-01T10:00:00", "2030-02-30T10:00:00Z", "tomorrow")) {
            c.post("/points", Map.of("points", List.of(point("a", 1f, 1f), expiring("b", time))))
                    .isProblem(400, "invalid_request", "points[1] (id 'b'): expiresAt", time);
        }
        setTimeToLive(c, 0).isProblem(400, "invalid_request", "ttlSeconds is 0");
        setTimeToLive(c, "1h").isProblem(400, "invalid_request", "ttlSeconds must be an integer");
        topology.api()
                .put(c.path(), Map.of("dimension", 2, "metric", "l2", "ttlSeconds", 5))
                .isProblem(409, "name_taken", "ttlSeconds");
        assertThat(c.count()).isZero();
    }

    private Api.Reply setTimeToLive(TestCollection c, Object seconds) {
        return topology.api().send("PATCH", c.path(), Collections.singletonMap("ttlSeconds", seconds));
    }

    private static Map<String, Object> expiring(String id, String time) {
        return Map.of(
                "id", id, "vector", new float[] {50, 50}, "metadata", Map.of("kind", "special"), "expiresAt", time);
    }
}
