package io.hakes.index.build;

import io.hakes.index.params.InsertParameters;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Spreads a loop over the cores, on threads that last only as long as the loop, so that no shared pool is held up. */
public final class Parallel {
    /** The work for the indexes from {@code from} to {@code to} (exclusive). */
    @FunctionalInterface
    public interface Range {
        void run(int from, int to);
    }

    private Parallel() {}

    /**
     * Runs {@code body} over 0 to {@code count} in pieces of {@code grain}, whose bounds do not depend on the cores.
     */
    public static void forRanges(int count, int grain, Range body) {
        int pieces = Math.ceilDiv(count, grain);
        AtomicInteger next = new AtomicInteger();
        Runnable worker = () -> {
            try {
                for (int piece = next.getAndIncrement(); piece < pieces; piece = next.getAndIncrement()) {
                    YieldPoint.reach();
                    body.run(piece * grain, Math.min(count, (piece + 1) * grain));
                }
            } finally {
                next.set(pieces); // after a failure, the others stop too
            }
        };
        List<CompletableFuture<Void>> others = new ArrayList<>();
        for (int i = 1; i < Math.min(pieces, Runtime.getRuntime().availableProcessors()); i++) {
            others.add(CompletableFuture.runAsync(
                    YieldPoint.inherit(worker),
                    Thread.ofPlatform().name("hakes-build").daemon()::start));
        }
        try {
            worker.run();
        } finally {
            others.forEach(Parallel::join);
        }
    }

    /** Returns a result for each vector, in order. {@code work} takes up to {@code grain} of them at a time. */
    public static <T> T[] map(float[][] vectors, int grain, Function<float[][], T[]> work, IntFunction<T[]> newArray) {
        T[] results = newArray.apply(vectors.length);
        forRanges(vectors.length, grain, (from, to) -> {
            T[] part = work.apply(Arrays.copyOfRange(vectors, from, to));
            System.arraycopy(part, 0, results, from, to - from);
        });
        return results;
    }

    /** Encodes vectors on every core. */
    public static byte[][] encode(InsertParameters parameters, float[][] vectors) {
        return map(vectors, 128, parameters::encode, byte[][]::new);
    }

    private static void join(CompletableFuture<Void> other) {
        try {
            other.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
