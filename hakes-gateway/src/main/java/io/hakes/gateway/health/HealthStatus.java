package io.hakes.gateway.health;

/** The state of the whole service, from the best to the worst. */
public enum HealthStatus {
    HEALTHY,
    /** Something is wrong, but every collection can be searched. */
    DEGRADED,
    /** Searches of at least one collection fail. */
    UNAVAILABLE
}
