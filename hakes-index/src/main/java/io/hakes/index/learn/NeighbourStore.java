package io.hakes.index.learn;

import io.hakes.index.build.Parallel;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.task.Workspace;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The neighbours of the training queries, each kept once, as the insert parameters see it. Full vectors are dropped as
 * soon as they have been encoded. One thread loads; then any may read.
 */
final class NeighbourStore {
    /** Stands for a row that had gone by the time that it was asked for. */
    static final int GONE = SlotMap.ABSENT;

    private static final int OVERHEAD_BYTES = 128;

    private final InsertParameters insert;

    /** The key of each neighbour, by its number. */
    private long[] keys = new long[Query.BATCH];

    private SlotMap numbers = new SlotMap(0, 0);
    private final List<byte[]> neighbours = new ArrayList<>();

    NeighbourStore(InsertParameters insert) {
        this.insert = insert;
    }

    boolean isFull() {
        return (long) neighbours.size()
                        * (insert.codeBytes() + insert.reduction().width() + OVERHEAD_BYTES)
                > Workspace.BYTES;
    }

    /** Fetches those of the rows that are not here yet. */
    void load(Corpus corpus, long[] wanted, Runnable afterBatch) {
        long[] missing = Arrays.stream(wanted)
                .filter(key -> numberOf(key) == GONE)
                .distinct()
                .toArray();
        for (int first = 0; first < missing.length; first += Query.BATCH) {
            long[] batch = Arrays.copyOfRange(missing, first, Math.min(missing.length, first + Query.BATCH));
            var vectors = corpus.vectors(batch);
            List<float[]> present = new ArrayList<>();
            for (int i = 0; i < batch.length; i++) {
                float[] vector = vectors[i];
                if (vector != null) {
                    setNumber(batch[i], neighbours.size() + present.size());
                    present.add(vector);
                }
            }
            neighbours.addAll(encode(present.toArray(float[][]::new)));
            afterBatch.run();
        }
    }

    /** The number of a loaded row, or {@link #GONE}. */
    int numberOf(long key) {
        return numbers.find(SlotMap.mix(key), number -> keys[number] == key);
    }

    /** Returns a packed {@link Neighbour}, which can also be read as its code. */
    byte[] get(int number) {
        return neighbours.get(number);
    }

    private void setNumber(long key, int number) {
        if (number == keys.length) {
            keys = Arrays.copyOf(keys, 2 * number);
        }
        keys[number] = key;
        if (!numbers.hasRoomFor(number)) {
            numbers = SlotMap.ofKeys(number, earlier -> keys[earlier]);
        }
        numbers.put(SlotMap.mix(key), number, SlotMap.ABSENT);
    }

    private List<byte[]> encode(float[][] vectors) {
        int width = insert.reduction().width();
        byte[][] encoded = new byte[vectors.length][];
        Parallel.forRanges(vectors.length, 64, (from, to) -> {
            float[] rows = insert.reduction().points(vectors, from, to);
            for (int i = from; i < to; i++) {
                YieldPoint.reach();

                int offset = (i - from) * width;
                byte[] code = insert.quantise(vectors[i], rows, offset);
                encoded[i] = Neighbour.pack(code, rows, offset, width);
            }
        });
        return Arrays.asList(encoded);
    }
}
