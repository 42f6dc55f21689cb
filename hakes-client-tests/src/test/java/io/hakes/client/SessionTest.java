package io.hakes.client;

import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static io.hakes.client.harness.Shared.newName;
import static io.hakes.client.harness.Shared.points;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class SessionTest {
    @AutoClose
    private final Relay relay = new Relay();

    private final HakesCollection others = newCollection(1, Metric.L2);
    private final HakesClient client = Shared.client(relay.url()).build();
    private final HakesCollection ours = client.collection(others.name());

    @Test
    void everyKindOfReadCarriesTheLastWrite() {
        ours.upsert(Point.of("a", 1));
        long last =
                client.reactive().collection(ours.name()).delete(List.of("b")).block();
        relay.requests().clear();
        ours.count();
        ours.get(List.of("a"));
        ours.page(Scroll.all());
        ours.search(Search.near(1));
        ours.searchAll(List.of(Search.near(1)));
        assertThat(relay.requests())
                .hasSize(5)
                .map(request -> request.json().get("minSequence").asLong())
                .containsOnly(last);
    }

    @Test
    void theCallerCanAskForMoreOrForLess() {
        ours.upsert(Point.of("a", 1));
        long theirs = others.upsert(Point.of("b", 1));
        assertThat(lastRead(ours.withMinSequence(theirs)).get("minSequence").asLong())
                .isEqualTo(theirs);
        assertThat(lastRead(ours.withConsistency(Consistency.EVENTUAL))).hasToString("{\"consistency\":\"eventual\"}");
        assertFails(ours.withMinSequence(theirs + 1)::count, "invalid_request", "minSequence");
    }

    @Test
    void readsGoOnWhenSomeoneElseCreatesTheCollectionAnew() {
        writeThenRecreate();
        assertThat(ours.count()).isZero();
        long sequence = ours.upsert(Point.of("a", 1));
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() ->
                        assertThat(lastRead(ours).path("minSequence").asLong(0)).isEqualTo(sequence));
    }

    @Test
    void aWriteToTheNewCollectionIsNotHiddenByTheOldOnesHigherNumber() {
        writeThenRecreate();
        ours.upsert(Point.of("a", 1));
        relay.requests().clear();
        assertThat(ours.count()).isOne();
        assertThat(relay.requests())
                .map(request -> request.json().get("consistency").asString())
                .containsExactly("strong");
    }

    @Test
    void readsAreStrongJustAfterOurOwnSwitchOfAnAlias() {
        String alias = newName();
        CLIENT.putAlias(alias, newCollection(1, Metric.L2).name());
        client.putAlias(alias, ours.name());
        assertThat(lastRead(client.collection(alias)).get("consistency").asString())
                .isEqualTo("strong");
    }

    @Test
    void aBadRequestDoesNotCostTheSessionItsPlace() {
        long sequence = ours.upsert(Point.of("a", 1));
        assertFails(() -> ours.search(Search.near(1, 2)), "invalid_request", "dimension");
        assertThat(lastRead(ours).get("minSequence").asLong()).isEqualTo(sequence);
    }

    private void writeThenRecreate() {
        points(5, 1).forEach(ours::upsert);
        others.drop();
        others.create(1, Metric.L2);
    }

    private JsonNode lastRead(HakesCollection collection) {
        collection.count();
        return relay.requests().getLast().json();
    }
}
