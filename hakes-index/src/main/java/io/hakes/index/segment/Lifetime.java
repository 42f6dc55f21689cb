package io.hakes.index.segment;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What decides when a row expires: the point's own time if it was given one, and otherwise the time of its upsert, from
 * which a collection's time to live is counted. An {@link Expiry} judges it.
 *
 * @param encoded in milliseconds since 1970: the time of the upsert, or the negated time of expiry, or 0 for neither
 */
public record Lifetime(long encoded) {

    /** Of a point that has no time of its own, and was written by the library or by the first release. */
    public static final Lifetime UNTIMED = new Lifetime(0);

    private static final Instant EARLIEST = Instant.ofEpochMilli(1);
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999Z");

    public static Lifetime upsertedAt(long millis) {
        return new Lifetime(Math.max(1, millis));
    }

    /** Keeps the time to the millisecond, and within the years 1970 to 9999. */
    public static Lifetime until(Instant time) {
        return new Lifetime(
                -(time.isBefore(EARLIEST) ? EARLIEST : time.isAfter(LATEST) ? LATEST : time).toEpochMilli());
    }

    /** Returns the point's own time of expiry, if it has one. */
    public @Nullable Instant expiresAt() {
        return encoded < 0 ? Instant.ofEpochMilli(-encoded) : null;
    }
}
