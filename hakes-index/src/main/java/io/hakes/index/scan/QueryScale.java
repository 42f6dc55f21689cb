package io.hakes.index.scan;

/**
 * The unit in which a {@link ScanRule} is applied to one query. A centroid or a code stands for a vector with some
 * error, and the error in its score grows with the distance from the query. So the unit is a distance in the reduced
 * space: to the k-th best code, but no less than to the nearest centroid.
 *
 * @param squaredLength what turns a score into a distance: a score is this less the squared distance, halved
 * @param typical the distance from an ordinary query to its nearest centroid
 * @param least the least unit
 */
public record QueryScale(float squaredLength, float typical, float least) {

    /** For a scan that has no rule. */
    static final QueryScale NONE = new QueryScale(0, 0, 0);

    /** About the share of a partition's radius by which its best member is nearer to a far query than its centroid. */
    private static final float FAR_REACH = 0.15f;

    /** How much more than the rest of the unit the part beyond the typical distance counts, for a margin. */
    private static final float FAR_MARGIN = 1.5f;

    /**
     * Makes the scale of a query whose nearest centroid has the given score. The typical distance keeps the unit from
     * vanishing among near copies, where the codes' errors are as large as anywhere.
     */
    public static QueryScale of(float squaredLength, float nearestCentroid, float typicalDistance) {
        return new QueryScale(
                squaredLength, typicalDistance, Math.max(typicalDistance, distance(squaredLength, nearestCentroid)));
    }

    public float unit(float kth) {
        return Math.max(least, distance(squaredLength, kth));
    }

    /**
     * Returns what is added to the reach when the k-th best is farther away than the nearest centroid, as after a
     * filter or deletions. The best points are then on the rims of far partitions, which ordinary queries never show.
     */
    public float farReach(float kth) {
        float beyond = unit(kth) - least;
        return FAR_REACH * beyond * beyond;
    }

    /** Tells whether the k-th best code is nearer to the query than an ordinary query's nearest centroid is. */
    boolean isClose(float kth) {
        return distance(squaredLength, kth) < typical;
    }

    /** Returns the unit of a margin. Far points score much alike, so the codes rank them worse than near ones. */
    float marginUnit(float kth) {
        float unit = unit(kth);
        return unit + FAR_MARGIN * (unit - typical);
    }

    /** Returns the least reach with which a scan goes on to a partition whose centroid has this score. */
    public float reachFor(float centroid, float kth) {
        return kth == Float.NEGATIVE_INFINITY ? kth : (kth - farReach(kth) - centroid) / unit(kth);
    }

    private static float distance(float squaredLength, float score) {
        return (float) Math.sqrt(Math.max(0, squaredLength - 2 * score));
    }
}
