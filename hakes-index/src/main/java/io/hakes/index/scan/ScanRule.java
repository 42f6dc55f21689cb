package io.hakes.index.scan;

import io.hakes.index.params.InsertParameters;

/**
 * Lets a search decide for itself how far to scan and how many candidates to hand on. It measures both from the k-th
 * best score that it has seen, in units of the query's {@link QueryScale}.
 *
 * <p>So the work follows the query. Close neighbours raise the k-th score, and the scan ends soon. A filter, deleted
 * points or a query unlike the data lower it, and the scan goes on. Near copies that the codes cannot tell apart all
 * lie within the margin, and are all scored exactly.
 *
 * @param reach a partition is scanned while its centroid scores at most this far below the k-th best code
 * @param margin a code is a candidate if it scores less than this far below the k-th best
 * @param typicalDistance the least that the query's unit is taken to be
 * @param crowd more codes than this within the margin are unusual, and may be near copies that need a wider one
 * @param calibrated whether the tuner has measured this rule on this index; if not, its reach is not used
 */
public record ScanRule(float reach, float margin, float typicalDistance, int crowd, boolean calibrated) {

    /** For an index on which no rule has been measured. Margins are much alike between indexes; reaches are not. */
    public static final ScanRule CAUTIOUS = new ScanRule(0, 0.045f, 0.5f, Integer.MAX_VALUE, false);

    /** A scan takes at least this many partitions, so that a stored vector meets itself even among its near copies. */
    public static final int LEAST_PARTITIONS = 4;

    /** A scan hands on at least this many, so that one code whose score is too high cannot shut out all the others. */
    public static final int LEAST_CANDIDATES = 5;

    /**
     * A search for fewer hits than this hands on {@link #CANDIDATES_FOR_FEW_HITS}. Its margin is measured from the very
     * best codes, and a stored vector must be a candidate even if several of its near copies' codes beat its own.
     */
    public static final int FEW_HITS = 10;

    static final int CANDIDATES_FOR_FEW_HITS = 16;

    private static final float CROWD_MARGIN = 2.5f;

    /** The reduced dimension for which the cautious margin is meant. The error of a score falls with its root. */
    private static final double USUAL_WIDTH = 192;

    /** The most candidates that a margin hands on, so that a flood of duplicates does not make a search exact. */
    static int mostCandidates(int k) {
        return Math.clamp(4096 + 8L * k, 1, Integer.MAX_VALUE);
    }

    /** Returns the rule for an index. Unless it was measured there, its margin allows for how coarse the codes are. */
    ScanRule fittedTo(InsertParameters index) {
        // Few dimensions have a four-bit code each, which leaves little error.
        boolean fine = index.reduction().width() >= 2 * index.dimension();
        return calibrated || fine
                ? this
                : withMargin(margin * (float) Math.sqrt(USUAL_WIDTH / index.reducedDimension()));
    }

    /** Returns the rule for a crowd that the codes cannot rank, where the true neighbours may be anywhere. */
    ScanRule forCrowd() {
        return withMargin(CROWD_MARGIN * margin);
    }

    public ScanRule withMargin(float other) {
        return new ScanRule(reach, other, typicalDistance, crowd, calibrated);
    }

    /** Returns the centroid score below which the scan stops. */
    float partitionCutoff(QueryScale scale, float kth) {
        if (!calibrated) {
            return Float.POSITIVE_INFINITY;
        }
        return kth == Float.NEGATIVE_INFINITY ? kth : kth - scale.farReach(kth) - reach * scale.unit(kth);
    }

    /** Returns how many margins a centroid lies within the reach, or infinity if there is no reach to go by. */
    float depth(QueryScale scale, float kth, float centroid) {
        if (!calibrated || kth == Float.NEGATIVE_INFINITY) {
            return Float.POSITIVE_INFINITY;
        }
        return Math.max(0, centroid - partitionCutoff(scale, kth))
                / Math.max(Float.MIN_NORMAL, margin * scale.unit(kth));
    }

    /** Returns the score that a candidate must beat. It rises with the k-th score, so a refusal is final. */
    public float candidateCutoff(QueryScale scale, float kth) {
        return kth == Float.NEGATIVE_INFINITY ? kth : kth - margin * scale.marginUnit(kth);
    }
}
