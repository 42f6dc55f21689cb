package io.hakes.core.member;

import java.time.Duration;

/**
 * Tells whether a node has been in touch with the membership for long enough to judge others by it. An outage of Redis
 * ends every lease, and the first node to come back would take all the rest for dead.
 */
final class MembershipStability {
    private static final long BREAK = Duration.ofSeconds(2).toNanos();

    /** Several times what a healthy node takes to connect again. */
    private static final long GRACE = Duration.ofSeconds(5).toNanos();

    private long last;
    private long steadyFrom;

    MembershipStability(long now) {
        last = steadyFrom = now;
    }

    synchronized void made(long now) {
        if (now - last > BREAK) {
            steadyFrom = now + GRACE;
        }
        last = now;
    }

    synchronized boolean isSilent(long now) {
        return now - last > GRACE;
    }

    synchronized boolean isSteady() {
        return last - steadyFrom >= 0;
    }
}
