package io.hakes.core.http;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * A lock-free token bucket that limits the number of requests per second, and allows bursts of up to one second's
 * worth. Its only state is the time at which the bucket will be full again. Safe on any thread.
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

    /** Charges for work that has been admitted already. Later requests are refused until it has been paid off. */
    void charge(int requests) {
        paidUntil.addAndGet(requests * interval);
    }
}
