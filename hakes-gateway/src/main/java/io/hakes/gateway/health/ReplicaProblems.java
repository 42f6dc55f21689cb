package io.hakes.gateway.health;

import static io.hakes.gateway.health.HealthStatus.DEGRADED;
import static io.hakes.gateway.health.HealthStatus.UNAVAILABLE;

import io.hakes.core.collection.Role;
import io.hakes.core.error.DataLossException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Finds the health problems of refine shards and filter groups that have lost a replica, either for all their
 * collections or for some.
 */
final class ReplicaProblems {
    private static final String SHARD_IS_DOWN =
            "searches of %s fail with 503, or are incomplete with allowPartial. Writes go on until the log is full.";
    private static final String GROUP_IS_DOWN = "searches and counts of %s fail with 503, and so do updates and"
            + " the upserts that this group must encode. Deletes by id go on until the log is full.";
    private static final String COLLECTION_IS_DOWN = "Searches of %s fail with 503, and writes to it may.";
    private static final String REPAIR = "\"Damaged files\" in docs/operations.md says how to repair it.";

    private final ShardUsage usage;
    private final Function<String, Optional<String>> names;
    private final Duration membershipMemory;

    /**
     * Creates a finder.
     *
     * @param names gives a collection's name by its id, or nothing if it has been dropped
     * @param membershipMemory how long the membership remembers a node that is down
     */
    ReplicaProblems(ShardUsage usage, Function<String, Optional<String>> names, Duration membershipMemory) {
        this.usage = usage;
        this.names = names;
        this.membershipMemory = membershipMemory;
    }

    List<HealthProblem> find(List<NodeHealth> nodes) {
        Map<ReplicaSet, List<NodeHealth>> workers = nodes.stream()
                .filter(each -> each.node().role() != Role.GATEWAY)
                .collect(Collectors.groupingBy(each -> ReplicaSet.of(each.node()), TreeMap::new, Collectors.toList()));
        List<HealthProblem> problems = new ArrayList<>();
        usage.collectionsByReplicaSet()
                .forEach((shard, users) ->
                        problems.addAll(ofWorkers(shard, workers.getOrDefault(shard, List.of()), users)));
        workers.forEach((shard, replicas) -> problems.addAll(ofCollections(shard, replicas)));
        return problems;
    }

    private List<HealthProblem> ofWorkers(ReplicaSet shard, List<NodeHealth> replicas, AffectedCollections users) {
        if (replicas.stream().anyMatch(NodeHealth::isUp)) {
            return replicas.stream()
                    .filter(replica -> !replica.isUp())
                    .map(replica -> whileAnotherServes(shard, replica))
                    .toList();
        }
        String causes = replicas.stream()
                .map(replica -> " The one at " + replica.node().address() + " " + state(replica) + ".")
                .collect(Collectors.joining());
        if (replicas.stream().anyMatch(NodeHealth::isCatchingUp)) {
            return users.problems(
                    ProblemKind.CATCHING_UP,
                    UNAVAILABLE,
                    "Searches of %s wait, and may fail with 503, until " + shard.label() + " has caught up.",
                    "No worker of " + shard.label() + " is ready yet." + causes + " This ends by itself.");
        }
        return users.problems(
                ProblemKind.NO_REPLICA,
                UNAVAILABLE,
                "Without " + shard.label() + ", " + (shard.role() == Role.FILTER ? GROUP_IS_DOWN : SHARD_IS_DOWN),
                "No worker serves " + shard.label() + "." + causes + " Bring one back on its data folder, with "
                        + shard.flags() + ". If that folder is lost, restore a backup.");
    }

    private HealthProblem whileAnotherServes(ReplicaSet shard, NodeHealth replica) {
        String effect = "Searches and writes go on, but " + shard.label() + " is without its replica at "
                + replica.node().address() + ".";
        String cause = "The worker " + state(replica) + ".";
        return replica.isCatchingUp()
                ? new HealthProblem(ProblemKind.CATCHING_UP, DEGRADED, null, effect, cause + " This ends by itself.")
                : new HealthProblem(
                        ProblemKind.REPLICA_LOST,
                        DEGRADED,
                        null,
                        effect,
                        cause + " Bring it back, or start another with " + shard.flags()
                                + ". A worker that has stopped is forgotten after " + inWords(membershipMemory) + ".");
    }

    /** Finds the collections that a worker cannot serve, though it is up. */
    private List<HealthProblem> ofCollections(ReplicaSet shard, List<NodeHealth> replicas) {
        List<NodeHealth> up = replicas.stream().filter(NodeHealth::isUp).toList();
        List<Map<String, String>> failures =
                up.stream().map(NodeHealth::failures).toList();
        // For each kind, the cause by the collection's name.
        Map<ProblemKind, Map<String, String>> causes = new EnumMap<>(ProblemKind.class);
        for (int i = 0; i < up.size(); i++) {
            String worker = "On the node at " + up.get(i).node().address() + ", ";
            failures.get(i).forEach((id, reason) -> {
                boolean served = failures.stream().anyMatch(other -> !other.containsKey(id));
                ProblemKind kind = DataLossException.isReportedBy(reason)
                        ? ProblemKind.DATA_LOST
                        : served ? ProblemKind.REPLICA_LOST : ProblemKind.NO_REPLICA;
                names.apply(id)
                        .filter(_ -> usage.mayNeed(id, shard))
                        .ifPresent(name -> causes.computeIfAbsent(kind, _ -> new TreeMap<>())
                                .put(name, worker + reason + ". "));
            });
        }
        List<HealthProblem> problems = new ArrayList<>();
        causes.forEach((kind, byName) -> {
            if (byName.size() > AffectedCollections.MOST_NAMED) {
                problems.addAll(failed(
                        kind, shard, byName.keySet(), byName.values().iterator().next()));
            } else {
                byName.forEach((name, cause) -> problems.addAll(failed(kind, shard, List.of(name), cause)));
            }
        });
        return problems;
    }

    private static List<HealthProblem> failed(
            ProblemKind kind, ReplicaSet shard, Collection<String> names, String cause) {
        AffectedCollections affected = AffectedCollections.of(names);
        return switch (kind) {
            case DATA_LOST ->
                affected.problems(kind, UNAVAILABLE, COLLECTION_IS_DOWN, cause + NodeProblems.AFTER_DATA_LOSS);
            case REPLICA_LOST ->
                affected.problems(
                        kind,
                        DEGRADED,
                        "Searches and writes go on, but %s cannot use one replica of " + shard.label() + ".",
                        cause + REPAIR);
            default -> affected.problems(kind, UNAVAILABLE, COLLECTION_IS_DOWN, cause + REPAIR);
        };
    }

    private static String state(NodeHealth replica) {
        return replica.absence() instanceof String absence ? "is missing: " + absence : "is catching up";
    }

    private static String inWords(Duration time) {
        return time.toMinutes() > 1 ? time.toMinutes() + " minutes" : time.toSeconds() + " s";
    }
}
