package io.hakes.gateway.route;

import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterConfig;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.NodeReport;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Creates and caches one {@link NodeGuard} for each worker. Its components come from Resilience4j's registries, which
 * supply their settings and metrics, and are named after the worker's address. Thread-safe.
 */
public final class NodeGuards {
    /** The gateway's default Resilience4j properties. */
    public static final Map<String, Object> DEFAULTS = Map.of(
            "resilience4j.circuitbreaker.configs.default.sliding-window-size", 10,
            "resilience4j.circuitbreaker.configs.default.minimum-number-of-calls", 4,
            "resilience4j.circuitbreaker.configs.default.wait-duration-in-open-state", "1s",
            // A worker that has just come back may be the only replica, so it is not limited to a few trial calls.
            "resilience4j.circuitbreaker.configs.default.permitted-number-of-calls-in-half-open-state", 512,
            // By default a call that takes a minute counts as slow. Slow calls are left to the time limiter.
            "resilience4j.circuitbreaker.configs.default.slow-call-duration-threshold", "1d",
            "resilience4j.bulkhead.configs.default.max-concurrent-calls", 512,
            "resilience4j.timelimiter.configs.default.timeout-duration", "${hakes.stage-timeout:10s}");

    /** The name of the time limiter's configuration for heavy calls. If it is not set, the default is multiplied. */
    private static final String BULK = "bulk";

    private static final int BULK_FACTOR = 6;

    private final CircuitBreakerRegistry breakers;
    private final BulkheadRegistry bulkheads;
    private final TimeLimiterRegistry limiters;
    private final CircuitBreakerConfig breakerConfig;
    private final TimeLimiterConfig bulkConfig;
    private final Map<String, NodeGuard> guards = new ConcurrentHashMap<>();

    /** The last incarnation seen of each node, by its id. Guarded by this. */
    private Map<String, Long> incarnations = Map.of();

    public NodeGuards(CircuitBreakerRegistry breakers, BulkheadRegistry bulkheads, TimeLimiterRegistry limiters) {
        this.breakers = breakers;
        this.bulkheads = bulkheads;
        this.limiters = limiters;
        if (!bulkheads.getDefaultConfig().getMaxWaitDuration().isZero()) {
            throw ErrorCode.INVALID_REQUEST.because("resilience4j.bulkhead.configs.default.max-wait-duration must be 0,"
                    + " since an event loop cannot wait");
        }
        // A HakesException is a response from a live worker, so the breaker does not count it as a failure.
        CircuitBreakerConfig given = breakers.getDefaultConfig();
        breakerConfig = CircuitBreakerConfig.from(given)
                .recordExceptions()
                .recordException(error -> !(error instanceof HakesException)
                        && given.getRecordExceptionPredicate().test(error))
                .build();
        bulkConfig = limiters.getConfiguration(BULK)
                .orElseGet(() -> TimeLimiterConfig.custom()
                        .timeoutDuration(
                                limiters.getDefaultConfig().getTimeoutDuration().multipliedBy(BULK_FACTOR))
                        .build());
    }

    NodeGuard of(String address) {
        return guards.computeIfAbsent(
                address,
                _ -> new NodeGuard(
                        address,
                        breakers.circuitBreaker(address, breakerConfig),
                        bulkheads.bulkhead(address),
                        limiters.timeLimiter(address),
                        limiters.timeLimiter(address + " " + BULK, bulkConfig)));
    }

    /** Updates the guards from the cluster's current nodes. The breaker of a worker that has restarted is reset. */
    synchronized void update(List<NodeReport> nodes) {
        for (NodeReport node : nodes) {
            if (incarnations.getOrDefault(node.id(), node.incarnation()) != node.incarnation()
                    && guards.get(node.address()) instanceof NodeGuard guard) {
                guard.breaker().reset();
            }
        }
        incarnations = nodes.stream().collect(Collectors.toMap(NodeReport::id, NodeReport::incarnation));
        retainAll(nodes.stream().map(NodeReport::address).collect(Collectors.toSet()));
    }

    /** Removes the guards and metrics of the workers that are no longer members. */
    private void retainAll(Set<String> addresses) {
        for (String address : List.copyOf(guards.keySet())) {
            if (!addresses.contains(address) && guards.remove(address) instanceof NodeGuard guard) {
                breakers.remove(guard.breaker().getName());
                bulkheads.remove(guard.bulkhead().getName());
                limiters.remove(guard.quickLimit().getName());
                limiters.remove(guard.heavyLimit().getName());
            }
        }
    }
}
