package io.hakes.index.build;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Stored vectors in random order, which are fetched a batch at a time. A build never holds them all: that would be
 * hundreds of megabytes of small arrays, and searches stand still while the garbage collector copies those.
 *
 * @param size how many were drawn; fewer are fetched if some have been deleted since
 * @param batch fetches the batch with a given number
 */
public record Sample(int size, IntFunction<float[][]> batch) {
    static final int BATCH = 1024;

    /** Takes keys in random order, and a way to fetch their vectors, which gives null for a row that has gone. */
    public static Sample of(long[] keys, Function<long[], float[] @Nullable []> vectors) {
        return new Sample(keys.length, number -> {
            long[] some = Arrays.copyOfRange(keys, number * BATCH, Math.min(keys.length, (number + 1) * BATCH));
            return Arrays.stream(vectors.apply(some)).filter(Objects::nonNull).toArray(float[][]::new);
        });
    }

    /** Takes vectors that are in memory already, in any order. */
    public static Sample of(float[][] vectors) {
        List<float[]> shuffled = new ArrayList<>(Arrays.asList(vectors));
        Collections.shuffle(shuffled, new SplittableRandom(0));
        return new Sample(
                vectors.length,
                number -> shuffled.subList(number * BATCH, Math.min(vectors.length, (number + 1) * BATCH))
                        .toArray(float[][]::new));
    }

    public int batches() {
        return Math.ceilDiv(size, BATCH);
    }
}
