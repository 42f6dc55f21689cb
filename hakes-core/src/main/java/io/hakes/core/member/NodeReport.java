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
 * What a node says of itself.
 *
 * @param id a worker's is its role and address; a gateway's is new at each start
 * @param incarnation a number that a worker draws at each start; 0 for a gateway
 * @param role what it does
 * @param number its group or shard; 0 for a gateway
 * @param address its base URL
 * @param ready whether it has caught up, so that a replica which is not listed can be expected to serve
 * @param kernel the kernels that it computes with
 * @param replicas those of its replicas that are in use or in trouble. A node of the first release lists them all.
 * @param size what all its replicas hold together; null from a gateway, or a node of the first release
 * @param memory how much more its process can take; null from the same
 * @param problem what is wrong with it, other than with one of its replicas
 * @param unreadable why it has no replica of some collections, by their ids. It lists only a few.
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

    /** The problem of a worker that has yet to find out what it holds. */
    public static final String STARTING = "starting";

    /** A node of the first release says nothing of unreadable collections. */
    @Override
    public Map<String, String> unreadable() {
        return requireNonNullElse(unreadable, Map.of());
    }

    /** A worker can also be unready for good, but then it names a problem of its own or of a replica. */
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

    /** Tells whether its replica of a stream that it follows is likely to answer. */
    public boolean serves(String collection, StreamId stream) {
        return replica(collection, stream).map(ReplicaStatus::ready).orElse(ready);
    }

    /** Returns what all its replicas hold together. */
    public StageCall.Size totalSize() {
        return size != null
                ? size
                : replicas.stream().map(ReplicaStatus::size).reduce(StageCall.Size.NONE, StageCall.Size::plus);
    }

    /** Tells whether this node holds the stream, or will once it hears of it. */
    public boolean follows(String collection, StreamId stream) {
        return role == stream.role()
                && (number == stream.number() || replica(collection, stream).isPresent());
    }
}
