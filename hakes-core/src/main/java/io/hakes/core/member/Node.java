package io.hakes.core.member;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import java.util.List;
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
 * @param ready whether it has caught up on everything
 * @param kernel the kernels that it computes with
 * @param replicas what it holds
 * @param problem what is wrong with it, other than with one of its replicas
 */
public record Node(
        String id,
        long incarnation,
        Role role,
        int number,
        String address,
        boolean ready,
        String kernel,
        List<ReplicaStatus> replicas,
        @Nullable String problem) {

    public Optional<ReplicaStatus> replica(String collection, StreamId stream) {
        return replicas.stream()
                .filter(replica -> replica.collection().equals(collection)
                        && replica.stream().equals(stream))
                .findFirst();
    }

    /** Tells whether this node holds the stream, or will once it hears of it. */
    public boolean follows(String collection, StreamId stream) {
        return role == stream.role()
                && (number == stream.number() || replica(collection, stream).isPresent());
    }
}
