package io.hakes.core.member;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.stage.StageCall;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
 * @param size what all its replicas hold together; null from a gateway, or a node of the first release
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

    /** Tells whether it is unready only because it is still loading, with no problem of its own or of a replica. */
    @JsonIgnore
    public boolean isLoading() {
        return !ready
                && (problem == null || problem.equals(STARTING))
                && replicas.stream().allMatch(replica -> replica.problem() == null);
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

    /** Returns what all its replicas hold together. */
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
