package io.hakes.core.collection;

import io.hakes.index.segment.Expiry;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How long a collection keeps a point after its last upsert, unless the point has its own expiry time. A change also
 * applies to existing points, but never brings back one that has expired. Times are in milliseconds since 1970.
 *
 * @param seconds null if points are kept for ever
 * @param firstSetAt when it was first set, or 0. Points of the first release have no upsert time, and count from this
 *     one
 * @param expiredThrough points upserted at or before this time had already expired at the last change, and stay expired
 */
public record TimeToLive(@Nullable Integer seconds, long firstSetAt, long expiredThrough) {

    public static final TimeToLive NONE = new TimeToLive(null, 0, 0);

    public TimeToLive changedTo(@Nullable Integer newSeconds, long now) {
        return Objects.equals(seconds, newSeconds)
                ? this
                : new TimeToLive(
                        newSeconds,
                        firstSetAt == 0 ? now : firstSetAt,
                        expiryAt(now).upsertedBy());
    }

    public Expiry expiryAt(long now) {
        long upsertedBy = seconds == null ? expiredThrough : Math.max(expiredThrough, now - 1000L * seconds);
        return new Expiry(now, upsertedBy, firstSetAt > 0 && firstSetAt <= upsertedBy);
    }
}
