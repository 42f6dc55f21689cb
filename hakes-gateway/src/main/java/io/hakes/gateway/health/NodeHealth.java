package io.hakes.gateway.health;

import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One node, as this gateway finds it.
 *
 * @param node its last heartbeat
 * @param absence why calls do not get through to it, or null if they do
 * @param lag the writes that it has yet to apply, on the collection where it is furthest behind
 */
public record NodeHealth(NodeReport node, @Nullable String absence, long lag) {
    public boolean isReady() {
        return absence == null && node.ready();
    }

    /** Returns one of the things that are wrong with it, if any is. */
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

    /** Returns why it cannot serve some collections, by their ids. */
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
