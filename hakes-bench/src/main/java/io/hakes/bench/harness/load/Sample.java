package io.hakes.bench.harness.load;

import io.hakes.bench.harness.process.CpuTime;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What one run of a workload did, and what it cost.
 *
 * @param operations the searches or points, of which one request may carry many
 * @param seconds the wall-clock time
 * @param latencies the latency of each request
 * @param cpu the CPU time of each process, by its name
 */
public record Sample(long operations, double seconds, Latencies latencies, Map<String, CpuTime> cpu) {
    /** Sends requests, and returns their latencies. */
    public interface Load {
        Latencies run() throws IOException;
    }

    /** Runs a load, and charges it with the CPU time that these processes use meanwhile. */
    public static Sample measure(Map<String, ProcessHandle> processes, int operationsPerRequest, Load load)
            throws IOException {
        return measure(processes, operationsPerRequest, load, () -> {});
    }

    /** Also charges the load with the background work that it causes. The clock stops at the end of the load. */
    public static Sample measureUntilIdle(Map<String, ProcessHandle> processes, int operationsPerRequest, Load load)
            throws IOException {
        return measure(processes, operationsPerRequest, load, () -> CpuTime.awaitIdle(processes.values()));
    }

    private static Sample measure(
            Map<String, ProcessHandle> processes, int operationsPerRequest, Load load, Runnable afterwards)
            throws IOException {
        Map<String, CpuTime> cpu = new LinkedHashMap<>();
        processes.forEach((name, process) -> cpu.put(name, CpuTime.of(process)));
        long start = System.nanoTime();
        Latencies latencies = load.run();
        double seconds = (System.nanoTime() - start) / 1e9;
        afterwards.run();
        processes.forEach((name, process) -> cpu.merge(name, CpuTime.of(process), (before, now) -> now.minus(before)));
        return new Sample((long) latencies.count() * operationsPerRequest, seconds, latencies, cpu);
    }

    public double perSecond() {
        return operations / seconds;
    }

    /** Returns the CPU time for one operation, over all the processes. */
    public double cpuMicros() {
        return totalCpu().workNanos() / 1e3 / operations;
    }

    /** Returns the CPU time for one operation in each of the processes whose names start with the prefix. */
    public double[] cpuMicros(String prefix) {
        return cpu.entrySet().stream()
                .filter(process -> process.getKey().startsWith(prefix))
                .mapToDouble(process -> process.getValue().workNanos() / 1e3 / operations)
                .toArray();
    }

    public double p50Millis() {
        return latencies.percentileMillis(50);
    }

    public double p99Millis() {
        return latencies.percentileMillis(99);
    }

    CpuTime totalCpu() {
        return cpu.values().stream().reduce(CpuTime.ZERO, CpuTime::plus);
    }
}
