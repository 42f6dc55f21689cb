package io.hakes.bench.harness;

import java.util.List;
import java.util.function.Consumer;

/** Measures the wall-clock time of a piece of work. */
public final class Stopwatch {
    private Stopwatch() {}

    public static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    /** Applies the action to each item on this thread, and returns the mean time for one, in microseconds. */
    public static <T> double meanMicros(List<T> items, Consumer<T> action) {
        return 1e6 * seconds(() -> items.forEach(action)) / items.size();
    }
}
