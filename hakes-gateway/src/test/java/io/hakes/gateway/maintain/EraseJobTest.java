package io.hakes.gateway.maintain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.index.Metric;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Which absent workers an erasure waits for, besides those of the collection's current shards and groups. */
class EraseJobTest {
    private static final List<Member> ABSENT =
            List.of(absent(Role.FILTER, 1), absent(Role.REFINE, 1), absent(Role.REFINE, 2));

    @Test
    void itDoesNotWaitForAWorkerWhoseShardTheCollectionNeverHad() {
        assertThat(awaited(build(create(1), 1))).isEmpty();
    }

    @Test
    void itWaitsForTheWorkerOfAShardThatAnyEarlierBuildRemoved() {
        CollectionState state = build(build(create(2), 1), 1);

        assertThat(awaited(state)).containsExactly("refine1");
        assertThat(EraseJob.formerHolders(state, ABSENT, List.of("refine1"))).isEmpty();
    }

    @Test
    void itWaitsForTheWorkersOfABuildThatWasAbandoned() {
        CollectionState building = announce(create(1), 3);

        assertThat(awaited(building.withGenerations(building.active(), null))).containsExactly("refine1", "refine2");
    }

    @Test
    void itWaitsForEveryWorkerIfAnEarlierReleaseDidNotRecordTheShards() {
        String json = new String(StoredJson.write(build(create(1), 1)), UTF_8).replace("everUsed", "unknown");
        CollectionState old = StoredJson.read(json.getBytes(UTF_8), CollectionState.class);

        assertThat(awaited(build(old, 1))).containsExactly("filter1", "refine1", "refine2");
    }

    private static List<String> awaited(CollectionState state) {
        CollectionState stored = StoredJson.read(StoredJson.write(state), CollectionState.class);
        return EraseJob.formerHolders(stored, ABSENT, List.of())
                .map(text -> text.replaceAll("the worker at (\\w+),.*", "$1"))
                .toList();
    }

    private static CollectionState create(int shards) {
        return CollectionState.create("c", Settings.defaults(2, Metric.L2), new Sharding(ShardPolicy.ID, shards, 1));
    }

    private static CollectionState announce(CollectionState state, int shards) {
        Sharding sharding = new Sharding(ShardPolicy.ID, shards, 1);
        return state.withGenerations(
                state.active(),
                state.active().next(state.lastGeneration() + 1, "job", sharding, new int[0], null, null));
    }

    private static CollectionState build(CollectionState state, int shards) {
        CollectionState building = announce(state, shards);
        return building.withGenerations(building.pending(), null);
    }

    private static Member absent(Role role, int number) {
        String address = role.label() + number;
        String id = role.label() + "@" + address;
        return new Member(
                new NodeReport(id, 1, role, number, address, true, "", List.of(), null, null, null, Map.of()), false);
    }
}
