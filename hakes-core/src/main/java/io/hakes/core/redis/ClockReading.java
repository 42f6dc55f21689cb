package io.hakes.core.redis;

import java.time.Duration;

/**
 * A reading of the clock on the Redis node that has a log, with the log's sequence number at that time. An append's
 * deadline is computed from it.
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
