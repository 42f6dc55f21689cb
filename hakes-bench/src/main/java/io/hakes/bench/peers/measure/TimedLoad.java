package io.hakes.bench.peers.measure;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The timing of numbered operations that several threads ran, each taking the next number as soon as it was free.
 *
 * @param done how many ran; they are those with the lowest numbers
 */
record TimedLoad(int done, double seconds, double p50Micros, double p99Micros) {
    static final Duration UNLIMITED = Duration.ofDays(1);

    /** The threads are reused between loads, because engines keep scratch space for each thread. */
    private static final ExecutorService THREADS = Executors.newFixedThreadPool(
            Runtime.getRuntime().availableProcessors(),
            Thread.ofPlatform().daemon().factory());

    /** One thread's work. */
    interface Client {
        /** Runs an operation, and tells whether its latency is wanted. */
        boolean run(int number) throws IOException;
    }

    /** Gives each client a thread, until the operations or the time run out. */
    static TimedLoad run(List<Client> clients, int operations, Duration limit) {
        long[] nanos = new long[operations];
        var next = new AtomicInteger();
        long start = System.nanoTime();
        long deadline = start + limit.toNanos();
        clients.stream()
                .map(client -> CompletableFuture.runAsync(() -> drive(client, next, nanos, deadline), THREADS))
                .toList()
                .forEach(CompletableFuture::join);
        double seconds = (System.nanoTime() - start) / 1e9;
        long[] sorted = Arrays.stream(nanos).filter(time -> time > 0).sorted().toArray();
        return new TimedLoad(Math.min(next.get(), operations), seconds, micros(sorted, 0.5), micros(sorted, 0.99));
    }

    Timing timing() {
        return timing(0);
    }

    Timing timing(double extraSeconds) {
        return new Timing(done / (seconds + extraSeconds), p50Micros, p99Micros);
    }

    private static void drive(Client client, AtomicInteger next, long[] nanos, long deadline) {
        try {
            long before = System.nanoTime();
            while (before - deadline < 0) {
                int number = next.getAndIncrement();
                if (number >= nanos.length) {
                    return;
                }
                boolean wanted = client.run(number);
                long after = System.nanoTime();
                nanos[number] = wanted ? after - before : 0;
                before = after;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double micros(long[] sorted, double share) {
        return sorted.length == 0 ? 0 : sorted[(int) Math.ceil(share * sorted.length) - 1] / 1e3;
    }
}
