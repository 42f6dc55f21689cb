package io.hakes.index.scan;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Collects the candidates of one scan: a fixed number of the best, and with a {@link ScanRule} all within its margin of
 * the k-th. Slots are listed as they come, and those that the threshold has passed are dropped at the end. Scratch
 * space.
 */
final class CandidateList {
    private static final int USUAL_CAPACITY = 1024;

    /** A vector in several partitions is offered several times. */
    private final SlotSet admitted = new SlotSet();

    private final TopScores bestK = new TopScores();
    private final TopScores bestFixed = new TopScores();
    private long[] list = new long[USUAL_CAPACITY];
    private int size;

    private int k;
    private int fixed;
    private int most;
    private @Nullable ScanRule rule;
    private QueryScale scale = QueryScale.NONE;

    /** The score of the last that fitted, when the list was cut to {@link #most}. */
    private float cut;

    private float threshold;
    private int changes;

    /** Starts afresh, to keep at least the {@code newFixed} best, which are no fewer than k. */
    void reset(int newK, int newFixed, @Nullable ScanRule newRule, QueryScale newScale) {
        k = newK;
        fixed = newFixed;
        rule = newRule;
        scale = newScale;
        most = Math.max(fixed, ScanRule.mostCandidates(k));
        admitted.clear();
        bestK.reset(k);
        bestFixed.reset(fixed);
        size = changes = 0;
        cut = threshold = Float.NEGATIVE_INFINITY;
    }

    /** The score that a code must beat to get in. */
    float threshold() {
        return threshold;
    }

    /** The k-th best score, or minus infinity while there are fewer. It is followed only for a rule. */
    float kth() {
        return fixed == k ? bestFixed.worst() : bestK.worst();
    }

    /** How often the k best have changed. It is followed only for a rule. */
    int changes() {
        return changes;
    }

    /** How many slots have got in, those that the threshold has passed since included. */
    int admitted() {
        return admitted.size();
    }

    /** Returns the n-th slot that got in, with its score. Without a rule, none is dropped before the end. */
    long admitted(int n) {
        return list[n];
    }

    void offer(int slot, float score, IntPredicate accept) {
        if (score <= threshold || !accept.test(slot) || !admitted.add(slot)) {
            return;
        }
        if (size == list.length) {
            makeRoom();
        }
        list[size++] = Ranked.of(score, slot);
        if (bestFixed.offer(score)) {
            float lowest = bestFixed.worst();
            if (rule != null) {
                changes += fixed == k || bestK.offer(score) ? 1 : 0;
                lowest = Math.max(cut, Math.min(lowest, rule.candidateCutoff(scale, kth())));
            }
            threshold = lowest;
        }
    }

    /** Returns the candidates, best first. */
    ScanResult drain(int partitionsScanned, long codesScanned) {
        sortSurvivors(rule == null ? fixed : most);
        int[] slots = new int[size];
        float[] scores = new float[size];
        for (int i = 0; i < size; i++) {
            slots[i] = Ranked.number(list[size - 1 - i]);
            scores[i] = Ranked.score(list[size - 1 - i]);
        }
        if (list.length > 16 * USUAL_CAPACITY) {
            list = new long[USUAL_CAPACITY];
            admitted.clear();
        }
        return new ScanResult(slots, scores, partitionsScanned, codesScanned);
    }

    private void makeRoom() {
        if (rule == null || size / 2 < most) {
            list = Arrays.copyOf(list, 2 * size);
            return;
        }
        sortSurvivors(most);
        if (size == most) {
            threshold = cut = Ranked.score(list[0]);
        }
    }

    /** Keeps those that reach the threshold, up to a limit, and sorts them worst first. */
    private void sortSurvivors(int limit) {
        long lowest = Ranked.of(threshold, Integer.MAX_VALUE);
        int count = 0;
        for (int i = 0; i < size; i++) {
            long ranked = list[i];
            list[count] = ranked;
            count += ranked >= lowest ? 1 : 0;
        }
        Arrays.sort(list, 0, count);
        size = Math.min(count, limit);
        System.arraycopy(list, count - size, list, 0, size);
    }
}
