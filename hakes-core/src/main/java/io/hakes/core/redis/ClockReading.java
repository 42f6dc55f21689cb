package io.hakes.core.redis;

import java.time.Duration;

/**
 * The time on the Redis node that has a log, and how far the log had got then.
 *
 * @param millis Redis's time
 * @param sequence the log's last sequence number
 * @param receivedNanos this process's monotonic time when the reply was in hand
 */
record ClockReading(long millis, long sequence, long receivedNanos) {

    static ClockReading received(long millis, long sequence) {
        return new ClockReading(millis, sequence, System.nanoTime());
    }

    /**
     * Returns a time that Redis's clock will have reached once {@code wait} has passed from now. It errs early, since
     * it takes Redis's clock to have stood still while the reply was on its way.
     */
    long millisAfter(Duration wait) {
        return millis + wait.plusNanos(System.nanoTime() - receivedNanos).toMillis();
    }

    boolean isOlderThan(Duration age) {
        return System.nanoTime() - receivedNanos > age.toNanos();
    }
}
