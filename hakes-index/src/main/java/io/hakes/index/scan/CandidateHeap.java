package io.hakes.index.scan;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The best slots so far, in a heap with the worst on top. It grows with what it holds, not its limit. Scratch space.
 */
final class CandidateHeap {
    private static final int USUAL_CAPACITY = 1024;

    /** A vector in two partitions is offered twice. */
    private final SlotSet admitted = new SlotSet();

    private long[] heap = new long[USUAL_CAPACITY];
    private int size;
    private int limit;
    private float threshold;
    private @Nullable LongConsumer witness;

    /** Starts afresh. A {@code witness} is told each score and slot that gets in, as {@link Ranked} packs them. */
    void reset(int newLimit, @Nullable LongConsumer witness) {
        this.witness = witness;
        admitted.clear();
        size = 0;
        limit = newLimit;
        threshold = Float.NEGATIVE_INFINITY;
    }

    /** The score that a code must beat to get in. */
    float threshold() {
        return threshold;
    }

    int size() {
        return size;
    }

    /** How many slots have got in, those pushed out since included. */
    int admitted() {
        return admitted.size();
    }

    void offer(int slot, float score, IntPredicate accept) {
        if (score <= threshold || !accept.test(slot) || admitted.contains(slot)) {
            return;
        }
        admitted.add(slot);
        if (witness != null) {
            witness.accept(Ranked.of(score, slot));
        }
        if (size < limit) {
            push(Ranked.of(score, slot));
        } else {
            replaceWorst(Ranked.of(score, slot));
        }
        if (size == limit) {
            threshold = Ranked.score(heap[0]);
        }
    }

    ScanResult drain(int partitionsScanned, long codesScanned) {
        Arrays.sort(heap, 0, size);
        int[] slots = new int[size];
        float[] scores = new float[size];
        for (int i = 0; i < size; i++) {
            slots[i] = Ranked.number(heap[size - 1 - i]);
            scores[i] = Ranked.score(heap[size - 1 - i]);
        }
        if (heap.length > 16 * USUAL_CAPACITY) {
            heap = new long[USUAL_CAPACITY];
            admitted.clear();
        }
        return new ScanResult(slots, scores, partitionsScanned, codesScanned);
    }

    private void push(long ranked) {
        if (size == heap.length) {
            heap = Arrays.copyOf(heap, 2 * size);
        }
        int at = size++;
        for (; at > 0 && heap[(at - 1) / 2] > ranked; at = (at - 1) / 2) {
            heap[at] = heap[(at - 1) / 2];
        }
        heap[at] = ranked;
    }

    private void replaceWorst(long ranked) {
        int at = 0;
        for (int child = 1; child < size; child = 2 * at + 1) {
            if (child + 1 < size) {
                child += heap[child + 1] < heap[child] ? 1 : 0;
            }
            if (heap[child] >= ranked) {
                break;
            }
            heap[at] = heap[child];
            at = child;
        }
        heap[at] = ranked;
    }
}
