package io.hakes.index.learn;

import io.hakes.index.build.Parallel;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The neighbours of the training queries, each kept once, as the insert parameters see it. Full vectors are dropped as
 * soon as they have been encoded. One thread loads; then any may read.
 */
final class NeighbourStore {
    /** Stands for a row that had gone by the time that it was asked for. */
    static final int GONE = -1;

    private static final long BUDGET_BYTES = 256L << 20;
    private static final int OVERHEAD_BYTES = 128;

    /**
     * One neighbour.
     *
     * @param code its code, which training never changes
     * @param reduced the paper's R(v), in multiples of {@code step}
     * @param offset the part of its unquantised score that does not depend on the query
     */
    record Neighbour(byte[] code, byte[] reduced, float step, float offset) {}

    private final InsertParameters insert;
    private final Map<Long, Integer> numbers = new HashMap<>();
    private final List<Neighbour> neighbours = new ArrayList<>();

    NeighbourStore(InsertParameters insert) {
        this.insert = insert;
    }

    boolean isFull() {
        return (long) neighbours.size()
                        * (insert.codeBytes() + insert.reduction().width() + OVERHEAD_BYTES)
                > BUDGET_BYTES;
    }

    /** Fetches those of the rows that are not here yet. */
    void load(Corpus corpus, long[] keys, Runnable afterBatch) {
        long[] missing = Arrays.stream(keys)
                .filter(key -> numbers.putIfAbsent(key, GONE) == null)
                .toArray();
        for (int first = 0; first < missing.length; first += Query.BATCH) {
            long[] batch = Arrays.copyOfRange(missing, first, Math.min(missing.length, first + Query.BATCH));
            var vectors = corpus.vectors(batch);
            List<float[]> present = new ArrayList<>();
            for (int i = 0; i < batch.length; i++) {
                float[] vector = vectors[i];
                if (vector != null) {
                    numbers.put(batch[i], neighbours.size() + present.size());
                    present.add(vector);
                }
            }
            neighbours.addAll(encode(present.toArray(float[][]::new)));
            afterBatch.run();
        }
    }

    /** The number of a loaded row, or {@link #GONE}. */
    int numberOf(long key) {
        return numbers.getOrDefault(key, GONE);
    }

    Neighbour get(int number) {
        return neighbours.get(number);
    }

    private List<Neighbour> encode(float[][] vectors) {
        Neighbour[] encoded = new Neighbour[vectors.length];
        Parallel.forRanges(vectors.length, 64, (from, to) -> {
            float[] rows = insert.reduction().points(vectors, from, to);
            for (int i = from; i < to; i++) {
                YieldPoint.reach();

                encoded[i] =
                        encode(vectors[i], rows, (i - from) * insert.reduction().width());
            }
        });
        return Arrays.asList(encoded);
    }

    private Neighbour encode(float[] vector, float[] rows, int offset) {
        byte[] code = insert.encode(vector, rows, offset, 0, Code.NO_PARTITION);
        byte[] reduced = new byte[insert.reduction().width()];
        float largest = Float.MIN_NORMAL * Byte.MAX_VALUE;
        float squares = 0;
        for (int i = offset; i < offset + reduced.length; i++) {
            largest = Math.max(largest, Math.abs(rows[i]));
            squares += rows[i] * rows[i];
        }
        float step = largest / Byte.MAX_VALUE;
        for (int i = 0; i < reduced.length; i++) {
            reduced[i] = (byte) Math.round(rows[offset + i] / step);
        }
        return new Neighbour(code, reduced, step, Code.bias(code) - squares / 2);
    }
}
