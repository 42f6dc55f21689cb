package io.hakes.core.collection;

import io.hakes.index.segment.Expiry;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How long a collection keeps a point after its last upsert, unless the point has a time of its own. A change applies
 * to the points that are there already, but brings back none that has expired. Times are in milliseconds since 1970.
 *
 * @param seconds null if points are kept for ever
 * @param firstSetAt when it was first set, or 0. The first release noted no times, so its points count from then
 * @param expiredThrough the points that were upserted by this time had expired when it was last changed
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
