package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.error.HakesException;
import io.hakes.core.member.NodeReport;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Recovers a replica that has met a gap in the log, by choosing a peer and copying that peer's checkpoint. The
 * {@link LogFollower} owns it, and uses it on one thread at a time.
 */
final class PeerCopier {
    private static final Logger LOG = LoggerFactory.getLogger(PeerCopier.class);

    private final Replica replica;
    private final Checkpointer checkpointer;
    private final WorkerContext context;

    /** How often a copy from each peer has failed. Others are tried first, in case that peer's files are damaged. */
    private final Map<String, Integer> failures = new HashMap<>();

    /** A node, and the last write that its checkpoint covers. */
    private record Source(String address, long covered) {}

    PeerCopier(Replica replica, Checkpointer checkpointer, WorkerContext context) {
        this.replica = replica;
        this.checkpointer = checkpointer;
        this.context = context;
    }

    /**
     * Copies a checkpoint, or fails the replica and throws. {@code damage} says what was wrong with its own checkpoint.
     */
    void copy(String damage) {
        long applied = requireNonNull(replica.replicaState()).position().sequence();
        PeerCheckpoints peers = context.peers();
        Source source = bestSource(applied);
        if (peers == null || source == null) {
            throw replica.cannotServe(
                    damage + "write " + (applied + 1) + " has been trimmed from the log, and no other replica has a"
                            + " checkpoint that covers it; start one that has, or restore a backup or a salvage",
                    null);
        }
        LOG.info(
                "Copying {} from {}, since the log no longer holds write {}",
                replica.stream().label(),
                source.address(),
                applied + 1);
        // Clear the replica's problem, since the other replicas do not keep the log for one that has failed.
        replica.markAdvanced(source.covered(), false);
        try {
            checkpointer.copyFrom(peers, source.address());
        } catch (IOException | RuntimeException e) {
            failures.merge(source.address(), 1, Integer::sum);
            throw replica.cannotServe(
                    "the copy from " + source.address() + " failed: " + HakesException.describe(e), e);
        }
        failures.clear();
    }

    private @Nullable Source bestSource(long applied) {
        Map<String, Long> recorded = requireNonNull(context.services()
                .log()
                .checkpoints(replica.collection(), replica.stream())
                .block());
        return context.members().get().stream()
                .filter(member -> member.present() && !member.node().id().equals(context.nodeId()))
                .map(member -> new Source(member.node().address(), covered(member.node(), recorded)))
                .filter(source -> source.covered() > applied)
                .max(Comparator.comparingInt((Source source) -> -failures.getOrDefault(source.address(), 0))
                        .thenComparingLong(Source::covered))
                .orElse(null);
    }

    /** Returns a peer's coverage: from its heartbeat if that lists the replica, and otherwise from the log's record. */
    private long covered(NodeReport node, Map<String, Long> recorded) {
        return node.replica(replica.collection(), replica.stream())
                .map(status -> status.ready() ? status.checkpointed() : 0L)
                .orElse(recorded.getOrDefault(node.id(), 0L));
    }
}
