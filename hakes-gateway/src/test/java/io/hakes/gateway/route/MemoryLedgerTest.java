package io.hakes.gateway.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeMemory;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.stage.StageCall;
import io.hakes.gateway.route.MemoryLedger.Demand;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

class MemoryLedgerTest {
    private static final StreamId GROUP = new StreamId(Role.FILTER, 0, 0);
    private static final StreamId SHARD = new StreamId(Role.REFINE, 0, 0);
    private static final long LIMIT = 1000;
    private static final long SCRATCH = 200;

    private List<Member> members = List.of();
    private final MemoryLedger ledger = new MemoryLedger(() -> members, Duration.ZERO);
    private long sequence;

    @Test
    void writesCountUntilAHeartbeatCoversThemAndThenOnlyOnce() {
        hear(worker("a", GROUP, 0, 0));
        assertThat(List.of(write(400), write(400), write(400))).containsExactly(true, true, false);

        hear(worker("a", GROUP, 0, 0));
        assertThat(write(201)).isFalse();

        hear(worker("a", GROUP, 2, 800));
        assertThat(List.of(write(201), write(200))).containsExactly(false, true);

        hear(worker("a", GROUP, 3, 100));
        assertThat(write(900)).isTrue();
    }

    @Test
    void aReplicaThatIsAwayIsChargedForAllThatAwaitsIt() {
        Member away = new Member(worker("b", GROUP, 0, 0).node(), false);
        hear(worker("a", GROUP, 0, 0), away);
        assertThat(write(600)).isTrue();

        hear(worker("a", GROUP, 1, 0), away);
        assertThatThrownBy(() -> ledger.requireRoom("it", "c", Map.of(GROUP, new Demand(600, 0))))
                .hasMessageContaining("the node at b");

        hear(worker("a", GROUP, 1, 0));
        assertThat(write(600)).isTrue();
    }

    @Test
    void theStagesOfOneProcessShareItsMemory() {
        Map<StreamId, Demand> both = Map.of(GROUP, new Demand(600, 0), SHARD, new Demand(600, 0));
        hear(worker("a", GROUP, 0, 0), worker("b", SHARD, 0, 0));
        ledger.requireRoom("it", "c", both);

        hear(worker("a", GROUP, 0, 0), worker("a", SHARD, 0, 0));
        assertThatThrownBy(() -> ledger.requireRoom("it", "c", both)).matches(ErrorCode.MEMORY_FULL::matches);
    }

    @Test
    void aWriteCountsWhileItIsUnderWayAndNotAfterItWasGivenUp() {
        hear(worker("a", GROUP, 0, 0));
        Disposable hanging = ledger.admit("c", Map.of(GROUP, new Demand(900, 0)), Mono.never())
                .subscribe();
        hear(worker("a", GROUP, 0, 0));
        assertThat(write(200)).isFalse();

        hanging.dispose();
        hear(worker("a", GROUP, 0, 0));
        assertThat(write(LIMIT)).isTrue();
    }

    @Test
    void aWorkerThatIsStartingCountsAsWhatItHeld() {
        hear(worker("a", GROUP, 0, 900));
        assertThat(write(200)).isFalse();

        NodeMemory empty = new NodeMemory(0, LIMIT, SCRATCH);
        hear(new Member(
                new NodeReport("a", 1, Role.FILTER, 0, "a", false, "", List.of(), null, empty, "starting", Map.of()),
                true));
        assertThat(write(200)).isFalse();

        hear(worker("a", GROUP, 0, 300));
        assertThat(write(200)).isTrue();
    }

    @Test
    void aWorkerThatIsUnreadyForGoodNeitherPilesUpWritesNorKeepsItsOldFigure() {
        hear(worker("a", GROUP, 0, 900));
        assertThat(write(100)).isTrue();
        NodeMemory empty = new NodeMemory(0, LIMIT, SCRATCH);
        ReplicaStatus failed = new ReplicaStatus("c", GROUP, false, 0, 0, 0, StageCall.Size.NONE, "damaged", null);
        hear(new Member(
                new NodeReport("a", 0, Role.FILTER, 0, "a", false, "", List.of(failed), null, empty, null, Map.of()),
                true));
        assertThat(write(LIMIT)).isTrue();

        hear(worker("a", GROUP, 2, LIMIT));
        assertThat(write(1)).isFalse();
        hear(new Member(
                new NodeReport("a", 0, Role.FILTER, 0, "a", false, "", List.of(), null, empty, "a stray", Map.of()),
                true));
        assertThat(write(LIMIT)).isTrue();
    }

    @Test
    void oneWriteMayBorrowTheScratchAndHalfOfWhatIsFree() {
        hear(worker("a", GROUP, 0, 600));
        ledger.requireRoom("it", "c", Map.of(GROUP, new Demand(1, SCRATCH + 200)));
        assertThatThrownBy(() -> ledger.requireRoom("it", "c", Map.of(GROUP, new Demand(1, SCRATCH + 201))))
                .hasMessageContaining("send fewer points at a time");
    }

    private void hear(Member... heartbeats) {
        members = List.of(heartbeats);
    }

    /** Returns whether the write reached the log. */
    private boolean write(long bytes) {
        long before = sequence;
        ledger.admit("c", Map.of(GROUP, new Demand(bytes, 0)), Mono.fromSupplier(() -> ++sequence))
                .onErrorComplete(e -> e instanceof HakesException && ErrorCode.MEMORY_FULL.matches(e))
                .block();
        return sequence > before;
    }

    private static Member worker(String address, StreamId stream, long applied, long used) {
        ReplicaStatus replica = new ReplicaStatus("c", stream, true, applied, 0, 0, StageCall.Size.NONE, null, null);
        NodeMemory memory = new NodeMemory(used, LIMIT, SCRATCH);
        return new Member(
                new NodeReport(
                        address,
                        0,
                        stream.role(),
                        0,
                        address,
                        true,
                        "",
                        List.of(replica),
                        null,
                        memory,
                        null,
                        Map.of()),
                true);
    }
}
