package io.hakes.core.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.task.YieldPoint;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.Disposable;

class ComputePoolsTest {
    @Test
    void aCallWhoseTurnComesTooLateIsRefusedAndNotRun() {
        AtomicInteger runs = new AtomicInteger();
        try (ComputePools pools = new ComputePools(Duration.ZERO, Duration.ofMinutes(5))) {
            assertThatThrownBy(() -> pools.run(false, runs::incrementAndGet).block())
                    .matches(ErrorCode.OVERLOADED::matches)
                    .hasMessageContaining("waited more than");
            assertThat(pools.run(true, runs::incrementAndGet).block()).isEqualTo(1);
        }
    }

    @Test
    void workStopsAtItsNextYieldPointOnceItsCallerHasGone() {
        AtomicInteger rounds = new AtomicInteger();
        // Closing waits for the work, so this test ends only if the loop does.
        assertTimeoutPreemptively(Duration.ofMinutes(1), () -> {
            try (ComputePools pools = new ComputePools()) {
                Disposable caller = pools.run(true, () -> {
                            while (true) {
                                rounds.incrementAndGet();
                                YieldPoint.reach();
                            }
                        })
                        .subscribe();
                await().until(() -> rounds.get() > 1);
                caller.dispose();
            }
        });
    }

    @Test
    void aCallThatOverflowsItsStackIsAnswered() {
        StackOverflowError overflow = new StackOverflowError("planted");
        try (ComputePools pools = new ComputePools()) {
            assertThatThrownBy(() -> pools.run(false, () -> {
                                throw overflow;
                            })
                            .block(Duration.ofMinutes(1)))
                    .isSameAs(overflow);
        }
    }

    @Test
    void aCallThatReadsATruncatedMappingIsAnswered(@TempDir Path folder) throws IOException {
        Path file = Files.write(folder.resolve("page"), new byte[1 << 16]);
        try (ComputePools pools = new ComputePools();
                FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            MemorySegment page = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), Arena.ofAuto());
            channel.truncate(0);

            assertThatThrownBy(() -> pools.run(false, () -> {
                                byte[] bytes = page.toArray(ValueLayout.JAVA_BYTE);
                                // The JVM raises the error when it next returns from native code.
                                return Files.exists(file) ? bytes : null;
                            })
                            .block(Duration.ofMinutes(1)))
                    .matches(ErrorCode.UNAVAILABLE::matches)
                    .hasMessageContaining("cut short");
        }
    }
}
