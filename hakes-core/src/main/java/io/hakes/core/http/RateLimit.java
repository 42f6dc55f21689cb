package io.hakes.core.http;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Counts one caller's requests against a rate, with bursts of up to a second's worth. It keeps only the time at which
 * those so far will have been paid for, so it takes no lock. Safe on any thread.
 */
public final class RateLimit {

    private static final long SECOND = Duration.ofSeconds(1).toNanos();

    private final long interval;
    private final LongSupplier clock;
    private final AtomicLong paidUntil;

    public RateLimit(int perSecond) {
        this(perSecond, System::nanoTime);
    }

    RateLimit(int perSecond, LongSupplier clock) {
        this.clock = clock;
        interval = SECOND / perSecond;
        paidUntil = new AtomicLong(clock.getAsLong());
    }

    boolean tryAcquire() {
        long now = clock.getAsLong();
        while (true) {
            long until = paidUntil.get();
            long owed = Math.max(0, until - now) + interval;
            if (owed > SECOND) {
                return false;
            }
            if (paidUntil.compareAndSet(until, now + owed)) {
                return true;
            }
        }
    }

    /** Counts work that has been let in already, which later requests then wait for. */
    void charge(int requests) {
        paidUntil.addAndGet(requests * interval);
    }
}
