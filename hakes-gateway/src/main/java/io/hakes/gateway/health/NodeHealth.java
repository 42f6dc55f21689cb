package io.hakes.gateway.health;

import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The health of one node, as this gateway sees it.
 *
 * @param node its last heartbeat
 * @param absence why calls cannot reach it, or null if they can
 * @param lag the writes that it has yet to apply, on the collection where it is furthest behind
 */
public record NodeHealth(NodeReport node, @Nullable String absence, long lag) {
    public boolean isReady() {
        return absence == null && node.ready();
    }

    /** Returns one of the node's problems, if it has any. */
    public Optional<String> problem() {
        Stream<String> ofReplicas = node.replicas().stream()
                .flatMap(replica -> Stream.concat(
                        Stream.ofNullable(replica.problem()), Stream.ofNullable(replica.checkpointProblem())));
        return Optional.ofNullable(absence).or(ofReplicas::findFirst).or(() -> Optional.ofNullable(node.problem()));
    }

    /** Tells whether it answers calls, though some of its replicas may have failed. */
    boolean isUp() {
        return absence == null && !node.isLoading();
    }

    boolean isCatchingUp() {
        return absence == null && node.isLoading();
    }

    /** Returns the collections that the node cannot serve, as a map from collection id to the reason. */
    Map<String, String> failures() {
        Map<String, String> failures = new TreeMap<>(node.unreadable());
        for (ReplicaStatus replica : node.replicas()) {
            if (replica.problem() instanceof String problem) {
                failures.put(replica.collection(), problem);
            }
        }
        return failures;
    }
}
