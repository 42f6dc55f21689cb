package io.hakes.bench.storage;

import io.hakes.bench.harness.load.Latencies;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.process.CpuTime;
import io.hakes.bench.harness.server.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Measures the CPU time of a server that gets no requests. */
final class IdleCpu {
    /** A little longer than the default {@code hakes.idle-timeout}. */
    private static final Duration UNTIL_IDLE = Duration.ofSeconds(32);

    private IdleCpu() {}

    /** Waits until the collections have passed their idle timeout, and the work that this starts has finished. */
    static void settle(Server server) {
        sleep(UNTIL_IDLE);
        CpuTime.awaitIdle(server.processes().values());
    }

    /** Returns the CPU use over the period as a percentage of one core, without the JIT compiler threads. */
    static double percentOfCore(Server server, Duration period) throws IOException {
        Sample sample = Sample.measure(server.processes(), 1, () -> {
            sleep(period);
            return new Latencies();
        });
        long nanos =
                sample.cpu().values().stream().mapToLong(CpuTime::workNanos).sum();
        return 100 * nanos / (1e9 * sample.seconds());
    }

    static void sleep(Duration duration) {
        long end = System.nanoTime() + duration.toNanos();
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }
}
