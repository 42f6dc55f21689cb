package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.Member;
import io.hakes.core.member.ReplicaStatus;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the log how far one replica's checkpoint reaches, and trims the stream to what every replica's covers. Since
 * each replica does so after each checkpoint, the last of them to save lets the entries go.
 */
final class LogTrimmer {
    private static final Logger LOG = LoggerFactory.getLogger(LogTrimmer.class);
    private static final long RETRY_NANOS = Duration.ofSeconds(1).toNanos();

    private final String collection;
    private final StreamId stream;
    private final WorkerContext context;

    /** The arguments of the last try, whatever came of it, and its time. */
    private volatile CheckpointCoverage tried = new CheckpointCoverage(-1, -1);

    private volatile boolean triedReady;
    private volatile long triedAt;

    /** What the log was last told that all replicas cover. */
    private volatile long trimmed;

    private volatile boolean failed;

    LogTrimmer(String collection, StreamId stream, WorkerContext context) {
        this.collection = collection;
        this.stream = stream;
        this.context = context;
    }

    /** Tells whether the replica has something new to say. */
    boolean isOwed(CheckpointCoverage coverage, boolean ready) {
        return !coverage.equals(tried) || (ready && !triedReady);
    }

    /** Tells whether to try again: the replica that held the log back may have left, or the log be filling up. */
    boolean isRetryDue() {
        return (failed || tried.checkpointed() > trimmed) && System.nanoTime() - triedAt > RETRY_NANOS;
    }

    /** Tries again if that is due, which needs no open replica. Blocks. */
    void retryIfDue() {
        if (isRetryDue()) {
            synchronized (this) {
                run(tried, triedReady);
            }
        }
    }

    /** Blocks. Only a replica that is ready trims. */
    synchronized void run(CheckpointCoverage coverage, boolean ready) {
        long covered = coverage.checkpointed();
        try {
            List<Member> members = context.members().get();
            List<String> ids =
                    members.stream().map(member -> member.node().id()).toList();
            Map<String, Long> recorded = requireNonNull(context.services()
                    .log()
                    .recordCheckpoint(collection, stream, context.nodeId(), covered, coverage.erased(), ids)
                    .block());

            if (ready && covered > trimmed && !members.isEmpty()) {
                trim(covered, members, recorded);
            }
            failed = false;
        } catch (HakesException e) {
            if (!failed && !ErrorCode.STALE.matches(e)) {
                LOG.warn("The log of collection {} cannot be trimmed for now: {}", collection, e.getMessage());
            }
            failed = true;
        } finally {
            tried = coverage;
            triedReady = ready;
            triedAt = System.nanoTime();
        }
    }

    private void trim(long covered, List<Member> members, Map<String, Long> recorded) {
        long byAll = covered;
        long byPresent = covered;
        for (Member member : members) {
            Optional<ReplicaStatus> status = member.node().replica(collection, stream);
            // A replica that cannot serve anyway holds nothing back.
            if (member.node().follows(collection, stream)
                    && status.map(ReplicaStatus::problem).isEmpty()) {
                // A node of the first release records nothing, and lists every replica.
                long theirs = recorded.getOrDefault(
                        member.node().id(),
                        status.map(ReplicaStatus::checkpointed).orElse(0L));
                byAll = Math.min(byAll, theirs);
                byPresent = member.present() ? Math.min(byPresent, theirs) : byPresent;
            }
        }
        if (byPresent > trimmed) {
            context.services().log().trim(collection, stream, byAll, byPresent).block();
            trimmed = byAll;
        }
    }
}
