package io.hakes.gateway.health;

import static io.hakes.gateway.health.HealthStatus.DEGRADED;
import static io.hakes.gateway.health.HealthStatus.UNAVAILABLE;

import io.hakes.core.error.DataLossException;
import io.hakes.core.member.NodeMemory;
import io.hakes.core.member.NodeReport;
import io.hakes.gateway.route.MemoryLedger;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the health problems of running nodes: full memory, failing checkpoints and lost data. */
final class NodeProblems {
    static final String AFTER_DATA_LOSS =
            "Stop the writers, and follow \"When Redis has lost data\" in docs/redis.md before you restart anything.";

    /** The fraction of the memory limit that counts as full. Writes are refused before the limit is quite reached. */
    private static final double FULL = 0.95;

    private NodeProblems() {}

    /** {@code refusedForMemory} tells, given a node's address, whether a write was recently refused for its memory. */
    static List<HealthProblem> find(List<NodeHealth> nodes, Predicate<String> refusedForMemory) {
        return nodes.stream()
                .filter(each -> each.absence() == null)
                .map(NodeHealth::node)
                .flatMap(node -> Stream.of(lostData(node), memory(node, refusedForMemory), checkpoints(node)))
                .flatMap(Optional::stream)
                .toList();
    }

    private static Optional<HealthProblem> lostData(NodeReport node) {
        return Optional.ofNullable(node.problem())
                .filter(DataLossException::isReportedBy)
                .map(loss -> new HealthProblem(
                        ProblemKind.DATA_LOST,
                        UNAVAILABLE,
                        null,
                        "Acknowledged changes have been lost. Searches and writes of the collections concerned fail.",
                        "The node at " + node.address() + " reports that " + loss + ". " + AFTER_DATA_LOSS));
    }

    private static Optional<HealthProblem> memory(NodeReport node, Predicate<String> refusedForMemory) {
        return Optional.ofNullable(node.memory())
                .filter(memory -> memory.used() >= FULL * memory.limit() || refusedForMemory.test(node.address()))
                .map(memory -> new HealthProblem(
                        ProblemKind.MEMORY_FULL,
                        DEGRADED,
                        null,
                        "Writes that do not fit on the node at " + node.address()
                                + " fail with 507. Searches and deletes go on.",
                        "Its indexes take " + MemoryLedger.megabytes(memory.used()) + " of the "
                                + MemoryLedger.megabytes(memory.limit()) + " that it has for them. Delete points or"
                                + " collections, or restart it with a larger -Xmx in HAKES_JAVA_OPTS"
                                + NodeMemory.LIMIT_HINT + "."));
    }

    private static Optional<HealthProblem> checkpoints(NodeReport node) {
        return node.replicas().stream()
                .flatMap(replica -> Stream.ofNullable(replica.checkpointProblem()))
                .findFirst()
                .map(cause -> new HealthProblem(
                        ProblemKind.CHECKPOINT_FAILING,
                        DEGRADED,
                        null,
                        "The node at " + node.address() + " cannot save its checkpoints. Searches go on, and so do"
                                + " writes until the log is full.",
                        "The last one failed: " + cause + ". Make room on its disk, or mend its data folder. It"
                                + " tries again by itself."));
    }
}
