package io.hakes.gateway.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.app.Release;
import io.hakes.core.collection.Role;
import io.hakes.core.member.NodeReport;
import io.hakes.gateway.health.HealthMonitor;
import io.hakes.gateway.health.HealthProblem;
import io.hakes.gateway.health.HealthStatus;
import io.hakes.gateway.health.NodeHealth;
import io.hakes.gateway.health.ProblemKind;
import io.hakes.gateway.health.TrafficRecorder;
import io.hakes.index.kernel.Kernels;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/**
 * The REST routes for the service's health, its nodes and this gateway's traffic. A standalone server shows its three
 * roles as three nodes.
 */
@RestController
final class ClusterController {
    private final HealthMonitor health;
    private final TrafficRecorder traffic;

    /** {@code lag} is in writes, on the collection where the node is furthest behind. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record NodeView(
            Role role,
            @Nullable Integer group,
            @Nullable Integer shard,
            String address,
            boolean ready,
            long lag,
            long points,
            long bytes,
            String kernel,
            @Nullable String problem) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    record HealthProblemView(ProblemKind kind, @Nullable String collection, String effect, String detail) {}

    record ClusterView(
            HealthStatus status,
            List<HealthProblemView> problems,
            List<NodeView> nodes,
            String kernel,
            String version,
            TrafficRecorder.Totals traffic) {}

    ClusterController(HealthMonitor health, TrafficRecorder traffic) {
        this.health = health;
        this.traffic = traffic;
    }

    @GetMapping("/v1/cluster")
    Mono<ClusterView> getCluster() {
        return health.report()
                .map(report -> new ClusterView(
                        report.status(),
                        report.problems().stream().map(ClusterController::view).toList(),
                        report.nodes().stream().map(ClusterController::view).toList(),
                        Kernels.get().name(),
                        Release.version(),
                        traffic.totals()));
    }

    @GetMapping("/v1/collections/{name}/traffic")
    Mono<TrafficRecorder.Totals> getTraffic(@PathVariable String name) {
        return traffic.totals(name);
    }

    private static HealthProblemView view(HealthProblem problem) {
        return new HealthProblemView(problem.kind(), problem.collection(), problem.effect(), problem.detail());
    }

    private static NodeView view(NodeHealth health) {
        NodeReport node = health.node();
        return new NodeView(
                node.role(),
                node.role() == Role.FILTER ? node.number() : null,
                node.role() == Role.REFINE ? node.number() : null,
                node.address(),
                health.isReady(),
                health.lag(),
                node.totalSize().points(),
                node.totalSize().bytes(),
                node.kernel(),
                health.problem().orElse(null));
    }
}
