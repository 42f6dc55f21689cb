package io.hakes.core.member;

import java.time.Duration;

/**
 * Tracks whether this node has renewed its lease without interruption for long enough to trust the member list. An
 * outage of Redis ends every lease, so the first node to reconnect would otherwise treat all the others as dead.
 */
final class MembershipStability {
    private static final long MAX_RENEWAL_GAP = Duration.ofSeconds(2).toNanos();

    /** How long the list is distrusted after an interruption: several times what a healthy node takes to reconnect. */
    private static final long GRACE = Duration.ofSeconds(5).toNanos();

    private long lastRenewal;
    private long stableFrom;

    MembershipStability(long now) {
        lastRenewal = stableFrom = now;
    }

    synchronized void recordRenewal(long now) {
        if (now - lastRenewal > MAX_RENEWAL_GAP) {
            stableFrom = now + GRACE;
        }
        lastRenewal = now;
    }

    synchronized boolean hasTimedOut(long now) {
        return now - lastRenewal > GRACE;
    }

    synchronized boolean isStable() {
        return lastRenewal - stableFrom >= 0;
    }
}
