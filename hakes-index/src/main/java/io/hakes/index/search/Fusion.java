package io.hakes.index.search;

import io.hakes.index.search.HitSelector.Candidate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How a hybrid search makes one ranking of its two sides. Each side gives its hits a share from 0 to 1, and the fused
 * score is their weighted sum. A point that a side has not listed gets nothing from it.
 *
 * @param keywordWeight from 0 to 1; the vector side has the rest
 */
public record Fusion(Method method, double keywordWeight) {

    public static final Fusion DEFAULT = new Fusion(Method.SCORE, 0.5);

    /** The constant of reciprocal rank fusion (Cormack, Clarke and Büttcher, SIGIR 2009). */
    private static final int RANK_OFFSET = 60;

    /** What a hit's share follows from. */
    public enum Method {
        /** Its rank r, from 1: the share is 1 / (60 + r). */
        RRF,

        /** Its score: the share is 1 for the side's best hit, and falls evenly to 0 at that side's floor. */
        SCORE
    }

    /**
     * One side's hits.
     *
     * @param hits best first
     * @param floor a score no better than that of the last hit, and no worse than that of any point which is not listed
     */
    public record Side(List<Candidate> hits, float floor) {}

    /** Returns the hits of both sides with their fused scores, highest first and ties by id. */
    public List<Candidate> fuse(Side vector, Side keyword) {
        Map<Long, Candidate> fused = new HashMap<>();
        add(vector, 1 - keywordWeight, fused);
        add(keyword, keywordWeight, fused);
        return fused.values().stream().sorted(Candidate.HIGHEST_FIRST).toList();
    }

    private void add(Side side, double weight, Map<Long, Candidate> fused) {
        for (int i = 0; weight > 0 && i < side.hits().size(); i++) {
            Candidate hit = side.hits().get(i);
            double range = (double) side.hits().getFirst().score() - side.floor();
            double share = switch (method) {
                case RRF -> 1.0 / (RANK_OFFSET + i + 1);
                case SCORE -> range == 0 ? 1 : Math.abs(((double) hit.score() - side.floor()) / range);
            };
            float before = fused.get(hit.key()) instanceof Candidate other ? other.score() : 0;
            fused.put(hit.key(), new Candidate(hit.key(), hit.id(), (float) (before + weight * share), hit.groups()));
        }
    }
}
