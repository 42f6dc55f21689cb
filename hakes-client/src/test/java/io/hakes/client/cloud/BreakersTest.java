package io.hakes.client.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class BreakersTest {
    private final CircuitBreaker breaker =
            new Breakers("hakes", CircuitBreakerRegistry.ofDefaults()).of(URI.create("http://127.0.0.1"));

    @Test
    void longBackupsDoNotCountAgainstAGateway() {
        for (int i = 0; i < 8; i++) {
            breaker.onSuccess(3, TimeUnit.HOURS);
        }
        assertThat(breaker.getState()).isEqualTo(CircuitBreaker.State.CLOSED);
    }

    @Test
    void trialCallsThatGoOnDoNotKeepTheOthersOut() {
        breaker.transitionToOpenState();
        breaker.transitionToHalfOpenState();
        for (int backups = 0; backups < 4; backups++) {
            breaker.acquirePermission();
        }
        for (int searches = 0; searches < 20; searches++) {
            assertThat(breaker.executeSupplier(() -> "hits")).isEqualTo("hits");
        }
        assertThat(breaker.getState()).isEqualTo(CircuitBreaker.State.CLOSED);
    }
}
