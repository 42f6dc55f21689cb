package io.hakes.index.refine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.Metric;
import io.hakes.index.file.Decoder;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.rows.RowStore;
import io.hakes.index.task.YieldPoint;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Scores the rows offered to it against one query, and keeps the k closest. For one search on one thread. */
final class ExactRanker {
    /** Rows handed to the kernel at once, so that it can overlap their cache misses. */
    private static final int BATCH = 64;

    /** Scattered rows that are fetched together, and how far apart each is touched to start its stream. */
    private static final int READ_AHEAD_ROWS = 16;

    private static final int READ_AHEAD_BYTES = 1024;

    private static final byte[] NO_ID = {};

    private final RowStore rows;
    private final Metric metric;
    final float[] query;

    private final int[] batch = new int[BATCH];
    private final MemorySegment[] segments = new MemorySegment[BATCH];
    private final long[] offsets = new long[BATCH];
    private final float[] products = new float[BATCH];
    private int batched;

    /** Keeps the compiler from dropping the reads ahead. */
    @SuppressWarnings("unused")
    private int touched;

    /** A binary heap with the farthest row at the root. Closeness is the score, negated for distances. */
    private final int[] slots;

    private final float[] closeness;
    private int size;

    /** The closeness and the id of the last hit of the page before. With no such page, nothing is as close. */
    private final float ceiling;

    private final byte[] ceilingId;
    private int passedOver;

    ExactRanker(RowStore rows, Metric metric, float[] query, int k, @Nullable LastHit after) {
        ceiling = after == null ? Float.POSITIVE_INFINITY : metric == Metric.L2 ? -after.score() : after.score();
        ceilingId = after == null ? NO_ID : after.id().getBytes(UTF_8);
        this.rows = rows;
        this.metric = metric;
        this.query = metric == Metric.COSINE ? unit(query) : query;
        slots = new int[k];
        closeness = new float[k];
    }

    void offer(int slot) {
        add(slot);
        if (batched == BATCH) {
            score();
        }
    }

    /** Offers rows that are unlikely to be in the cache. */
    void offerScattered(int[] scattered) {
        for (int first = 0; first < scattered.length; first += READ_AHEAD_ROWS) {
            for (int i = first; i < Math.min(scattered.length, first + READ_AHEAD_ROWS); i++) {
                add(scattered[i]);
            }
            readAhead();
            score();
        }
    }

    /** A closeness that a row must reach to be kept. It only rises. */
    float floor() {
        return size == 0 || size < slots.length ? Float.NEGATIVE_INFINITY : closeness[0];
    }

    Ranking finish() {
        score();
        Ranking ranking = new Ranking(new int[size], new float[size], passedOver);
        while (size > 0) {
            size--;
            ranking.slots()[size] = slots[0];
            ranking.scores()[size] = metric == Metric.L2 ? -closeness[0] : closeness[0];
            sink(slots[size], closeness[size]);
        }
        return ranking;
    }

    private void add(int slot) {
        batch[batched] = slot;
        rows.locatePayload(slot, segments, offsets, batched);
        offsets[batched++] += VectorTable.VECTOR_AT;
    }

    /** Reads a little of each row in step, so that their misses of the cache, and of the page table, overlap. */
    private void readAhead() {
        int sum = 0;
        for (long at = 0; at < (long) query.length * Float.BYTES; at += READ_AHEAD_BYTES) {
            for (int i = 0; i < batched; i++) {
                sum += segments[i].get(ValueLayout.JAVA_BYTE, offsets[i] + at);
            }
        }
        touched = sum;
    }

    private void score() {
        YieldPoint.reach();
        if (metric == Metric.L2) {
            Kernels.get().squaredDistances(query, segments, offsets, batched, products);
        } else {
            Kernels.get().dots(query, segments, offsets, batched, products);
        }
        for (int i = 0; i < batched; i++) {
            // Adding zero turns -0.0 into 0.0, which would otherwise sort apart when shards are merged.
            keep(
                    batch[i],
                    switch (metric) {
                        case L2 -> -(float) Math.sqrt(products[i]);
                        case DOT -> products[i] + 0f;
                        case COSINE -> Math.clamp(products[i] / norm(i), -1f, 1f) + 0f;
                    });
        }
        batched = 0;
    }

    private float norm(int i) {
        return segments[i].get(Decoder.FLOAT, offsets[i] - VectorTable.VECTOR_AT);
    }

    private void keep(int slot, float value) {
        if (value > ceiling || (value == ceiling && Arrays.compareUnsigned(rows.idBytes(slot), ceilingId) <= 0)) {
            passedOver++;
        } else if (size < slots.length) {
            int at = size++;
            for (; at > 0 && isFarther(slot, value, (at - 1) / 2); at = (at - 1) / 2) {
                place(at, slots[(at - 1) / 2], closeness[(at - 1) / 2]);
            }
            place(at, slot, value);
        } else if (size > 0 && !isFarther(slot, value, 0)) {
            sink(slot, value);
        }
    }

    /** Puts a row in place of the root. */
    private void sink(int slot, float value) {
        int at = 0;
        for (int child = 1; child < size; at = child, child = 2 * at + 1) {
            if (child + 1 < size && isFarther(slots[child + 1], closeness[child + 1], child)) {
                child++;
            }
            if (isFarther(slot, value, child)) {
                break;
            }
            place(at, slots[child], closeness[child]);
        }
        place(at, slot, value);
    }

    private boolean isFarther(int slot, float value, int thanAt) {
        return value < closeness[thanAt] || (value == closeness[thanAt] && rows.compareIds(slot, slots[thanAt]) > 0);
    }

    private void place(int at, int slot, float value) {
        slots[at] = slot;
        closeness[at] = value;
    }

    private static float[] unit(float[] vector) {
        double scale = 1 / Vectors.norm(vector);
        float[] unit = new float[vector.length];
        for (int i = 0; i < unit.length; i++) {
            unit[i] = (float) (vector[i] * scale);
        }
        return unit;
    }
}
