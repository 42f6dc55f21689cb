package io.hakes.bench.peers.engine;

import java.util.concurrent.ForkJoinPool;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Spreads a graph's inserts over threads. */
final class ParallelRows {
    private ParallelRows() {}

    static void forEachRow(int threads, int from, int to, IntConsumer action) {
        try (var pool = new ForkJoinPool(threads)) {
            pool.submit(() -> IntStream.range(from, to).parallel().forEach(action))
                    .join();
        }
    }
}
