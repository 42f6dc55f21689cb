package io.hakes.gateway.admission;

import io.hakes.core.error.ErrorCode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Limits the requests in progress, in total and for each URL path. It holds no requests: a queue is only the count of
 * one path's unfinished requests, and a request is refused when its queue is too long. Thread-safe; the lock is held
 * only for the counting.
 *
 * <p>A queue may hold about one second of work, estimated from the last request that was served. So overload is refused
 * before any worker has spent time on it, and the wait of an admitted request does not grow with the cost of a request.
 */
final class RequestQueues {
    /** The lowest limit on a queue's length. A few slow requests are no evidence of overload. */
    static final int MIN_LENGTH_LIMIT = 64;

    /** The target for the wait in a queue. It equals the time after which a refused client is told to retry. */
    private static final long LONGEST_WAIT = Duration.ofSeconds(1).toNanos();

    private final int places;
    /** The other places are kept for other paths, so that writes which wait for the log cannot block searches. */
    private final int placesOfOnePath;

    private final LongSupplier nanoTime;
    private final Map<String, Queue> queues = new HashMap<>();
    private int taken;

    private static final class Queue {
        int underWay;
        long joined;
        long newestServed;
        double maxLength = Double.POSITIVE_INFINITY;

        /** Leaves out requests that a later one has overtaken: they wait for something else, such as a hung replica. */
        long length() {
            return Math.min(underWay, joined - newestServed);
        }
    }

    RequestQueues(int places, LongSupplier nanoTime) {
        this.places = places;
        placesOfOnePath = places - places / 8;
        this.nanoTime = nanoTime;
    }

    /** One request's place. */
    final class Place {
        private final String path;
        private final Queue queue;
        private final long number;
        private final long ahead;
        private final long since = nanoTime.getAsLong();

        private Place(String path, Queue queue) {
            this.path = path;
            this.queue = queue;
            ahead = queue.length();
            number = ++queue.joined;
        }

        /** Releases the place. Only a request that was served, not failed or cancelled, updates the queue's limit. */
        void leave(boolean served) {
            long took = Math.max(1, nanoTime.getAsLong() - since);
            synchronized (RequestQueues.this) {
                if (served && number > queue.newestServed) {
                    queue.newestServed = number;
                    // After a short queue, the duration is mostly the request's own work, so it sets no limit.
                    queue.maxLength = ahead < MIN_LENGTH_LIMIT / 2 && took < LONGEST_WAIT
                            ? Double.POSITIVE_INFINITY
                            : Math.max(MIN_LENGTH_LIMIT, (double) ahead * LONGEST_WAIT / took);
                }
                taken--;
                if (--queue.underWay == 0) {
                    queues.remove(path);
                }
            }
        }
    }

    /** Takes a place, which must be released exactly once, or throws {@code OVERLOADED}. */
    synchronized Place join(String path) {
        if (taken >= places) {
            throw ErrorCode.OVERLOADED.because(places + " requests are under way already");
        }
        Queue queue = queues.computeIfAbsent(path, _ -> new Queue());
        if (queue.underWay >= placesOfOnePath) {
            throw ErrorCode.OVERLOADED.because(placesOfOnePath + " requests to this path are under way already");
        }
        if (queue.length() >= queue.maxLength) {
            throw ErrorCode.OVERLOADED.because(
                    queue.length() + " requests to this path are waiting, which is more than a second's work");
        }
        taken++;
        queue.underWay++;
        return new Place(path, queue);
    }
}
