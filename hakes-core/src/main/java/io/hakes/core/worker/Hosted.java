package io.hakes.core.worker;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.Member;
import io.hakes.core.member.ReplicaStatus;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;

/** A replica with all that runs for it on one worker. */
final class Hosted {
    final Replica replica;
    final Checkpoints checkpoints;
    private final Follower follower;
    private final AtomicBoolean saving = new AtomicBoolean();
    /** What the log was last told that all replicas cover. Only the worker's housekeeping uses it. */
    private long trimmed;

    Hosted(Replica replica, Checkpoints checkpoints, Follower follower) {
        this.replica = replica;
        this.checkpoints = checkpoints;
        this.follower = follower;
        follower.routine().start();
    }

    ReplicaStatus status() {
        return replica.status(checkpoints.covered(), checkpoints.problem());
    }

    void checkpointIfDue(ExecutorService threads) {
        if (checkpoints.isDue() && saving.compareAndSet(false, true)) {
            threads.execute(() -> {
                try {
                    checkpoints.save();
                } finally {
                    saving.set(false);
                }
            });
        }
    }

    /** Trims the log to what every replica's checkpoint covers. One that cannot serve anyway holds nothing back. */
    void trim(WriteLog log, List<Member> members) {
        long byAll = checkpoints.covered();
        long byPresent = byAll;
        for (Member member : members) {
            Optional<ReplicaStatus> status = member.node().replica(replica.collection(), replica.stream());
            if (member.node().follows(replica.collection(), replica.stream())
                    && status.map(ReplicaStatus::problem).isEmpty()) {
                long covered = status.map(ReplicaStatus::checkpointed).orElse(0L);
                byAll = Math.min(byAll, covered);
                byPresent = member.present() ? Math.min(byPresent, covered) : byPresent;
            }
        }
        if (byPresent > trimmed && !members.isEmpty() && status().ready()) {
            log.trim(replica.collection(), replica.stream(), byAll, byPresent).block();
            trimmed = byAll;
        }
    }

    void stop() {
        follower.routine().stop();
    }

    /** Stops following, and keeps all that the replica holds apart from its own checkpoint. */
    void rescue() throws IOException {
        follower.routine().close();
        follower.rescue();
    }

    /** Closes, and lets go of the files. */
    void retire() {
        close(ErrorCode.STALE.because(replica.stream().label() + " has been retired"));
        checkpoints.unmap();
    }

    /** Waits until nothing runs for this replica any more, and turns its waiting callers away. */
    void close(HakesException reason) {
        follower.routine().close();
        replica.fail(reason);
        checkpoints.close();
    }
}
