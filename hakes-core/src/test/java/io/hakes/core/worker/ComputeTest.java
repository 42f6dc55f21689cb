package io.hakes.core.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.error.ErrorCode;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ComputeTest {
    @Test
    void aCallWhoseTurnComesTooLateIsRefusedAndNotRun() {
        AtomicInteger runs = new AtomicInteger();
        try (Compute compute = new Compute(Duration.ZERO, Duration.ofMinutes(5))) {
            assertThatThrownBy(() -> compute.run(false, runs::incrementAndGet).block())
                    .matches(ErrorCode.OVERLOADED::matches)
                    .hasMessageContaining("waited more than");
            assertThat(compute.run(true, runs::incrementAndGet).block()).isEqualTo(1);
        }
    }
}
