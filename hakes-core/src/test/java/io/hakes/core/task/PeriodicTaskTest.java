package io.hakes.core.task;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class PeriodicTaskTest {
    @Test
    void itGoesOnAfterAnyKindOfFailure() throws InterruptedException {
        Deque<Error> failures = new ArrayDeque<>(List.of(
                new StackOverflowError("planted"), new InternalError("planted"), new NoClassDefFoundError("planted")));
        CountDownLatch recovered = new CountDownLatch(1);
        try (PeriodicTask task = new PeriodicTask("test", Duration.ZERO, () -> {
            if (!failures.isEmpty()) {
                throw failures.poll();
            }
            recovered.countDown();
        })) {
            task.start();
            assertThat(recovered.await(1, TimeUnit.MINUTES)).isTrue();
        }
    }
}
