package io.hakes.client.boot;

import io.hakes.client.ClusterInfo;
import io.hakes.client.HakesException;
import io.hakes.client.ReactiveHakesClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/**
 * What the health indicators of Boot 3 and Boot 4 report. Their types differ, so this uses neither.
 *
 * @param up whether a gateway takes the key, and the service is not unavailable
 */
record HealthCheck(boolean up, Map<String, Object> details) {
    /** Just over what the default retries take, so that a refused connection is reported as that. */
    private static final Duration LIMIT = Duration.ofSeconds(5);

    static Mono<HealthCheck> run(ReactiveHakesClient client) {
        return client.cluster()
                .map(HealthCheck::of)
                // A key with limits may not see the cluster, and so can only find out that it is accepted.
                .onErrorResume(
                        error -> error instanceof HakesException known && known.status() == 403,
                        error -> client.currentKey().thenReturn(new HealthCheck(true, Map.of())))
                .timeout(LIMIT, Mono.just(down("no answer within " + LIMIT.toSeconds() + " seconds")))
                .onErrorResume(error -> Mono.just(down(String.valueOf(error.getMessage()))));
    }

    private static HealthCheck of(ClusterInfo cluster) {
        if (cluster.status() == ClusterInfo.Status.UNAVAILABLE) {
            return down(cluster.problems().stream()
                    .map(ClusterInfo.Problem::effect)
                    .distinct()
                    .collect(Collectors.joining(" ")));
        }
        List<String> ready = cluster.nodes().stream()
                .filter(ClusterInfo.Node::ready)
                .map(ClusterInfo.Node::role)
                .toList();
        return Stream.of("filter", "refine")
                .filter(role -> !ready.contains(role))
                .findFirst()
                .map(role -> down("no " + role + " worker is ready"))
                .orElseGet(() ->
                        new HealthCheck(true, Map.of("nodes", cluster.nodes().size(), "ready", ready.size())));
    }

    private static HealthCheck down(String cause) {
        return new HealthCheck(false, Map.of("error", cause));
    }
}
