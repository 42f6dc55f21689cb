package io.hakes.gateway.health;

import java.util.List;

/**
 * A snapshot of the service's health, as one gateway sees it.
 *
 * @param problems the worst first
 * @param nodes sorted by role, number and address
 */
public record HealthReport(List<HealthProblem> problems, List<NodeHealth> nodes) {
    public HealthStatus status() {
        return problems.isEmpty() ? HealthStatus.HEALTHY : problems.getFirst().status();
    }
}
