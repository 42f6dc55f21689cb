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
    /** Waits for what the last requests left to do: until the processes are idle, and then for half the period. */
    static void settle(Server server, Duration period) {
        CpuTime.awaitIdle(server.processes().values());
        sleep(period.dividedBy(2));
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
