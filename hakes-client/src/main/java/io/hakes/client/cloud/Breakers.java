package io.hakes.client.cloud;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.hakes.client.HakesException;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** A circuit breaker for each gateway, so that one that fails does not shut off the others. */
final class Breakers {
    /** Addresses come and go with each deployment, so those unused for longest are let go. */
    private static final int KEPT = 256;

    /** Opens after fewer failures than a call has retries, so that no call spends them all on one dead gateway. */
    private static final CircuitBreakerConfig DEFAULTS = CircuitBreakerConfig.custom()
            .slidingWindowSize(8)
            .minimumNumberOfCalls(4)
            // Four results end the trial. A gateway also runs up to four backups, which may give none for hours.
            .permittedNumberOfCallsInHalfOpenState(8)
            .waitDurationInOpenState(Duration.ofSeconds(5))
            // By default, calls that take a minute count against a gateway.
            .slowCallDurationThreshold(Duration.ofDays(365))
            .build();

    private final String service;
    private final CircuitBreakerRegistry registry;
    private final CircuitBreakerConfig config;
    private final Map<URI, CircuitBreaker> byLastUse = new LinkedHashMap<>(16, 0.75f, true);

    Breakers(String service, CircuitBreakerRegistry registry) {
        this.service = service;
        this.registry = registry;
        this.config = CircuitBreakerConfig.from(
                        registry.getConfiguration(service).orElse(DEFAULTS))
                .recordException(Breakers::isGatewaysFault)
                .build();
    }

    synchronized CircuitBreaker of(URI gateway) {
        CircuitBreaker breaker = byLastUse.computeIfAbsent(
                gateway, uri -> registry.circuitBreaker(service + "-" + uri.getAuthority(), config));
        if (byLastUse.size() > KEPT) {
            var eldest = byLastUse.values().iterator();
            registry.remove(eldest.next().getName());
            eldest.remove();
        }
        return breaker;
    }

    /** A gateway that refuses a request, even for a shard that is down, is itself well. */
    private static boolean isGatewaysFault(Throwable error) {
        return !(error instanceof HakesException known)
                || known.status() == 0
                || known.code().equals(HakesException.BAD_ANSWER);
    }
}
