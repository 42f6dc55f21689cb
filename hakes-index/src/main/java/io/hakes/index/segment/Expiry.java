package io.hakes.index.segment;

/**
 * Which {@link Lifetime}s are over, for one read. The caller's clock decides it and no replica's, so all replicas give
 * the same answer. Times are in milliseconds since 1970.
 *
 * @param now a point's own time of expiry has passed if it is no later than this
 * @param upsertedBy any other point has expired if it was upserted no later than this
 * @param untimed whether the points that have neither time have expired
 */
public record Expiry(long now, long upsertedBy, boolean untimed) {

    /** Lets every row be seen. */
    public static final Expiry NONE = at(0);

    /** For where there is no time to live. */
    public static Expiry at(long now) {
        return new Expiry(now, 0, false);
    }

    /** Takes {@link Lifetime#encoded}, since a search asks this of many rows. */
    public boolean ends(long lifetime) {
        return lifetime < 0 ? -lifetime <= now : lifetime == 0 ? untimed : lifetime <= upsertedBy;
    }

    /** Tells whether it ends one of some rows. */
    public boolean endsAny(LifetimeBounds rows) {
        return rows.firstExpiry() <= now || rows.firstUpsert() <= upsertedBy || (untimed && rows.anyUntimed());
    }
}
