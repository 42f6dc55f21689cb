package io.hakes.core.member;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.DataLossException;
import io.hakes.core.stage.StageCall;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The status that a node publishes with each heartbeat. Stored as JSON.
 *
 * @param id for a worker, its role and address; for a gateway, an id that is new at each start
 * @param incarnation a random number that a worker picks at each start; 0 for a gateway
 * @param role what it does
 * @param number its group or shard; 0 for a gateway
 * @param address its base URL
 * @param ready whether it has caught up, so that a replica which is not listed can be expected to serve
 * @param kernel the kernels that it computes with
 * @param replicas those of its replicas that are in use or have a problem. A node of the first release lists them all
 * @param size the total size of the replicas that it has opened since it started; null from a gateway, or a node of the
 *     first release
 * @param memory its process's memory; null from a gateway, or a node of the first release
 * @param problem what is wrong with it, other than with one of its replicas
 * @param unreadable the collections for which it could not create a replica, by id, each with the reason. Only a few
 *     are listed
 */
public record NodeReport(
        String id,
        long incarnation,
        Role role,
        int number,
        String address,
        boolean ready,
        String kernel,
        List<ReplicaStatus> replicas,
        StageCall.@Nullable Size size,
        @Nullable NodeMemory memory,
        @Nullable String problem,
        Map<String, String> unreadable) {

    /** The {@code problem} of a worker that has not yet found out which replicas it holds. */
    public static final String STARTING = "starting";

    /** Returns an empty map for a node of the first release, which does not report this. */
    @Override
    public Map<String, String> unreadable() {
        return requireNonNullElse(unreadable, Map.of());
    }

    /**
     * Tells whether it is unready because it is still loading. Some of its collections may have failed meanwhile. A
     * worker that has lost data, or has a problem of its own, stays unready and so does not count as loading.
     */
    @JsonIgnore
    public boolean isLoading() {
        if (ready
                || (problem != null
                        && !problem.equals(STARTING)
                        && !unreadable().containsValue(problem))) {
            return false;
        }
        List<String> failures = Stream.concat(
                        unreadable().values().stream(),
                        replicas.stream().flatMap(replica -> Stream.ofNullable(replica.problem())))
                .toList();
        boolean hasWorkLeft = STARTING.equals(problem)
                || replicas.stream().anyMatch(replica -> !replica.ready() && replica.problem() == null);
        return failures.isEmpty() || (hasWorkLeft && failures.stream().noneMatch(DataLossException::isReportedBy));
    }

    public Optional<ReplicaStatus> replica(String collection, StreamId stream) {
        return replicas.stream()
                .filter(replica -> replica.collection().equals(collection)
                        && replica.stream().equals(stream))
                .findFirst();
    }

    /**
     * Tells whether its replica of a stream is likely to answer. The node must be one that {@link #follows} the stream.
     */
    public boolean serves(String collection, StreamId stream) {
        return replica(collection, stream).map(ReplicaStatus::ready).orElse(ready);
    }

    /** Returns {@code size} or, if the node reports none, the total size of the replicas that it lists. */
    public StageCall.Size totalSize() {
        return size != null
                ? size
                : replicas.stream().map(ReplicaStatus::size).reduce(StageCall.Size.NONE, StageCall.Size::plus);
    }

    /** Tells whether this node holds a replica of the stream, or will once it learns that the stream exists. */
    public boolean follows(String collection, StreamId stream) {
        return role == stream.role()
                && (number == stream.number() || replica(collection, stream).isPresent());
    }
}
