package io.hakes.index.segment;

/**
 * The earliest {@link Lifetime} of each kind among some rows, which is enough to tell whether any of them has expired.
 * A time is {@link Long#MAX_VALUE} if no row has one of that kind.
 */
public record LifetimeBounds(long firstExpiry, long firstUpsert, boolean anyUntimed) {

    public static final LifetimeBounds NO_ROWS = new LifetimeBounds(Long.MAX_VALUE, Long.MAX_VALUE, false);

    /** Adds a row, by its {@link Lifetime#encoded}. */
    public LifetimeBounds with(long lifetime) {
        return with(new LifetimeBounds(
                lifetime < 0 ? -lifetime : Long.MAX_VALUE, lifetime > 0 ? lifetime : Long.MAX_VALUE, lifetime == 0));
    }

    public LifetimeBounds with(LifetimeBounds other) {
        return covers(other)
                ? this
                : new LifetimeBounds(
                        Math.min(firstExpiry, other.firstExpiry),
                        Math.min(firstUpsert, other.firstUpsert),
                        anyUntimed || other.anyUntimed);
    }

    /** Tells whether adding the other rows would change nothing. */
    public boolean covers(LifetimeBounds other) {
        return firstExpiry <= other.firstExpiry
                && firstUpsert <= other.firstUpsert
                && (anyUntimed || !other.anyUntimed);
    }
}
