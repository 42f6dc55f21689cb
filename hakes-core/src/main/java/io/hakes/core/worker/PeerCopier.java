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

/** Gives a replica that has met a gap in the log the checkpoint of another. For one thread at a time. */
final class PeerCopier {
    private static final Logger LOG = LoggerFactory.getLogger(PeerCopier.class);

    private final Replica replica;
    private final Checkpointer checkpointer;
    private final WorkerContext context;

    /** How often a copy from each peer has failed, so that one whose own files are damaged is not asked for ever. */
    private final Map<String, Integer> failures = new HashMap<>();

    /** A node, and the last write that its checkpoint covers. */
    private record Source(String address, long covered) {}

    PeerCopier(Replica replica, Checkpointer checkpointer, WorkerContext context) {
        this.replica = replica;
        this.checkpointer = checkpointer;
        this.context = context;
    }

    /** Copies, or fails the replica and throws. {@code damage} is what was wrong with its own checkpoint. */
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
        // No longer failed, so that the others keep the log for us.
        replica.advanced(source.covered(), false);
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

    /** A node's heartbeat speaks for a replica that is in use or in trouble, and the log's record for an idle one. */
    private long covered(NodeReport node, Map<String, Long> recorded) {
        return node.replica(replica.collection(), replica.stream())
                .map(status -> status.ready() ? status.checkpointed() : 0L)
                .orElse(recorded.getOrDefault(node.id(), 0L));
    }
}
