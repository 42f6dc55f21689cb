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
 * Reports one replica's checkpoint coverage to the log, and trims the stream up to the lowest coverage among its
 * replicas. Each replica does so after each checkpoint, so the last of them to save trims the entries.
 *
 * <p>The {@link ReplicaHandle} owns it, so it can retry while the replica is closed. It runs on the replica's trimming
 * task or on the tracker's thread, under this object's monitor.
 */
final class LogTrimmer {
    private static final Logger LOG = LoggerFactory.getLogger(LogTrimmer.class);
    private static final long RETRY_NANOS = Duration.ofSeconds(1).toNanos();

    private final String collection;
    private final StreamId stream;
    private final WorkerContext context;

    /** The arguments and the time of the last attempt, whether or not it succeeded. */
    private volatile CheckpointCoverage tried = new CheckpointCoverage(-1, -1);

    private volatile boolean triedReady;
    private volatile long triedAt;

    /** The sequence number that all replicas covered at the last trim. */
    private volatile long trimmed;

    private volatile boolean failed;

    LogTrimmer(String collection, StreamId stream, WorkerContext context) {
        this.collection = collection;
        this.stream = stream;
        this.context = context;
    }

    /** Tells whether the coverage has changed, or the replica has become ready, since the last attempt. */
    boolean needsReport(CheckpointCoverage coverage, boolean ready) {
        return !coverage.equals(tried) || (ready && !triedReady);
    }

    /**
     * Tells whether to retry after a failure or an incomplete trim. The replica that held the trim back may have left
     * since, or the log may be filling up.
     */
    boolean isRetryDue() {
        return (failed || tried.checkpointed() > trimmed) && System.nanoTime() - triedAt > RETRY_NANOS;
    }

    /** Retries if that is due. The replica need not be open. Blocks. */
    void retryIfDue() {
        if (isRetryDue()) {
            synchronized (this) {
                run(tried, triedReady);
            }
        }
    }

    /** Reports the coverage and, if the replica is ready, trims the stream. Blocks. */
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
            // The log is not kept for a replica that cannot serve anyway.
            if (member.node().follows(collection, stream)
                    && status.map(ReplicaStatus::problem).isEmpty()) {
                // A node of the first release records no coverage in the log, but its heartbeat lists every replica.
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
