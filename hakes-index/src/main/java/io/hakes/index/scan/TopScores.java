package io.hakes.index.scan;

import java.util.Arrays;

/** The n best scores so far, in a heap with the worst on top. It grows with what it holds, not with n. */
public final class TopScores {
    private static final int USUAL_CAPACITY = 256;

    private float[] heap = new float[USUAL_CAPACITY];
    private int size;
    private int limit;

    /** Starts afresh, to keep so many scores. */
    public void reset(int newLimit) {
        if (heap.length > 64 * USUAL_CAPACITY) {
            heap = new float[USUAL_CAPACITY];
        }
        size = 0;
        limit = newLimit;
    }

    /** Returns the n-th best, or minus infinity while there are fewer. */
    public float worst() {
        return size < limit ? Float.NEGATIVE_INFINITY : heap[0];
    }

    /** Returns whether the score is kept. */
    public boolean offer(float score) {
        if (size < limit) {
            push(score);
        } else if (score > heap[0]) {
            replaceWorst(score);
        } else {
            return false;
        }
        return true;
    }

    private void push(float score) {
        if (size == heap.length) {
            heap = Arrays.copyOf(heap, 2 * size);
        }
        int at = size++;
        for (; at > 0 && heap[(at - 1) / 2] > score; at = (at - 1) / 2) {
            heap[at] = heap[(at - 1) / 2];
        }
        heap[at] = score;
    }

    private void replaceWorst(float score) {
        int at = 0;
        for (int child = 1; child < size; child = 2 * at + 1) {
            if (child + 1 < size) {
                child += Ranked.ordinal(heap[child + 1]) < Ranked.ordinal(heap[child]) ? 1 : 0;
            }
            if (heap[child] >= score) {
                break;
            }
            heap[at] = heap[child];
            at = child;
        }
        heap[at] = score;
    }
}
