package io.hakes.core.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RateLimitTest {

    private final AtomicLong now = new AtomicLong(-5);
    private final RateLimit limit = new RateLimit(10, now::get);

    @Test
    void aSecondsWorthPassesAtOnceAndNoMoreIsSavedUp() {
        assertThat(passing()).isEqualTo(10);
        now.addAndGet(300_000_000);
        assertThat(passing()).isEqualTo(3);
        now.addAndGet(60_000_000_000L);
        assertThat(passing()).isEqualTo(10);
    }

    @Test
    void workThatWasLetInIsPaidForLater() {
        limit.charge(30);
        now.addAndGet(2_000_000_000);
        assertThat(passing()).isZero();
        now.addAndGet(500_000_000);
        assertThat(passing()).isEqualTo(5);
    }

    private long passing() {
        return IntStream.range(0, 100).filter(_ -> limit.tryAcquire()).count();
    }
}
