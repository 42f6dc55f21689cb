package io.hakes.bench.storage;

import io.hakes.bench.load.CpuTime;
import io.hakes.bench.load.Latencies;
import io.hakes.bench.load.Sample;
import io.hakes.bench.serving.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * What the processes of a server use while it gets no request, as percentages of one core.
 *
 * @param work all but the JIT compilers
 * @param compiler the JIT compilers, which go on for a while after a load
 */
record IdleCpu(double work, double compiler) {
    /** A little longer than the default {@code hakes.idle-timeout}. */
    private static final Duration UNTIL_IDLE = Duration.ofSeconds(32);

    /** Waits until the collections count as idle, and for what that leaves to do. */
    static void settle(Server server) {
        sleep(UNTIL_IDLE);
        CpuTime.awaitIdle(server.processes().values());
    }

    static IdleCpu watch(Server server, Duration period) throws IOException {
        Sample sample = Sample.measure(server.processes(), 1, () -> {
            sleep(period);
            return new Latencies();
        });
        double percent = 100 / (1e9 * sample.seconds());
        return new IdleCpu(
                percent
                        * sample.cpu().values().stream()
                                .mapToLong(CpuTime::workNanos)
                                .sum(),
                percent
                        * sample.cpu().values().stream()
                                .mapToLong(CpuTime::compilerNanos)
                                .sum());
    }

    private static void sleep(Duration duration) {
        long end = System.nanoTime() + duration.toNanos();
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }
}
