package io.hakes.core.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class ClockReadingTest {

    @Test
    void aDeadlineAllowsForTheAgeOfTheReadingAndForNoMore() {
        long start = System.nanoTime();
        ClockReading reading =
                new ClockReading(1_000_000, 7, start - Duration.ofSeconds(3).toNanos());

        long deadline = reading.millisAfter(Duration.ofSeconds(10));

        long elapsed = Duration.ofNanos(System.nanoTime() - start).toMillis();
        assertThat(deadline).isBetween(1_013_000L, 1_013_000L + elapsed);
    }
}
