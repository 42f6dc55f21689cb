package io.hakes.core.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.stage.StageCall;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NodeReportTest {
    private static final ReplicaStatus CATCHING_UP = unready(null);
    private static final ReplicaStatus FAILED = unready("a file is corrupt");
    private static final String MISSING = "the log is missing";

    @Test
    void aWorkerIsLoadingWhileItStartsOrCatchesUpEvenIfACollectionHasFailed() {
        assertThat(isLoading(null, Map.of(), CATCHING_UP)).isTrue();
        assertThat(isLoading(null, Map.of(), FAILED, CATCHING_UP)).isTrue();
        assertThat(isLoading(NodeReport.STARTING, Map.of(), FAILED)).isTrue();
        assertThat(isLoading(MISSING, Map.of("other", MISSING), CATCHING_UP)).isTrue();
    }

    @Test
    void aWorkerThatWillStayUnreadyIsNotLoading() {
        assertThat(isLoading(null, Map.of(), FAILED)).isFalse();
        assertThat(isLoading(MISSING, Map.of("other", MISSING))).isFalse();
        assertThat(isLoading("the catalog has lost data", Map.of(), CATCHING_UP))
                .isFalse();
        assertThat(isLoading(null, Map.of(), unready("the log has lost acknowledged writes"), CATCHING_UP))
                .isFalse();
    }

    private static boolean isLoading(String problem, Map<String, String> unreadable, ReplicaStatus... replicas) {
        return new NodeReport(
                        "a", 1, Role.REFINE, 0, "a", false, "", List.of(replicas), null, null, problem, unreadable)
                .isLoading();
    }

    private static ReplicaStatus unready(String problem) {
        StreamId shard = new StreamId(Role.REFINE, 0, 0);
        return new ReplicaStatus("c", shard, false, 0, 0, 0, StageCall.Size.NONE, problem, null);
    }
}
