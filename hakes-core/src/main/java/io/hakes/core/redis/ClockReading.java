package io.hakes.core.redis;

import java.time.Duration;

/**
 * The time on the Redis node that stores a collection's log, with the log's sequence number at that time. It lets a
 * gateway state an append's deadline by Redis's own clock, so that Redis can refuse an append that arrives late.
 *
 * @param millis Redis's time
 * @param sequence the log's last sequence number
 * @param receivedNanos this process's monotonic time when the reply arrived
 */
record ClockReading(long millis, long sequence, long receivedNanos) {

    static ClockReading received(long millis, long sequence) {
        return new ClockReading(millis, sequence, System.nanoTime());
    }

    /**
     * Returns a time that Redis's clock will have reached once {@code wait} has passed from now. It is a lower bound,
     * since it ignores the time that the reply spent in transit.
     */
    long millisAfter(Duration wait) {
        return millis + wait.plusNanos(System.nanoTime() - receivedNanos).toMillis();
    }

    boolean isOlderThan(Duration age) {
        return System.nanoTime() - receivedNanos > age.toNanos();
    }
}
