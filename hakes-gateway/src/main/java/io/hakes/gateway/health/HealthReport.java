package io.hakes.gateway.health;

import java.util.List;

/**
 * The service as one gateway sees it at one moment.
 *
 * @param problems the worst first
 * @param nodes by role, number and address
 */
public record HealthReport(List<HealthProblem> problems, List<NodeHealth> nodes) {
    public HealthStatus status() {
        return problems.isEmpty() ? HealthStatus.HEALTHY : problems.getFirst().status();
    }
}
