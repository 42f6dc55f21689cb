package io.hakes.gateway.admission;

import io.hakes.core.error.ErrorCode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * The requests under way, in one queue for each path. A queue may grow only as long as takes a second to serve, going
 * by the last request that was served. So overload is refused at the door, before any worker has spent time on it, and
 * the wait of those that get in does not grow with what a request costs. The monitor is held only to count.
 */
final class RequestQueues {
    /** So many may always wait. A few slow requests say nothing about load. */
    static final int SHORTEST = 64;

    /** As long as a client is told to stay away. */
    private static final long LONGEST_WAIT = Duration.ofSeconds(1).toNanos();

    private final int places;
    /** The rest are kept for other paths, so that writes which wait for the log cannot shut searches out. */
    private final int placesOfOnePath;

    private final LongSupplier nanoTime;
    private final Map<String, Queue> queues = new HashMap<>();
    private int taken;

    private static final class Queue {
        int underWay;
        long joined;
        long newestServed;
        double longest = Double.POSITIVE_INFINITY;

        /** Those that have been overtaken wait for something else, such as a hung replica, and not in line. */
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

        /** A request that failed, or was given up, says nothing about the pace. */
        void leave(boolean served) {
            long took = Math.max(1, nanoTime.getAsLong() - since);
            synchronized (RequestQueues.this) {
                if (served && number > queue.newestServed) {
                    queue.newestServed = number;
                    // In a short queue, the time is mostly the request's own.
                    queue.longest = ahead < SHORTEST / 2 && took < LONGEST_WAIT
                            ? Double.POSITIVE_INFINITY
                            : Math.max(SHORTEST, (double) ahead * LONGEST_WAIT / took);
                }
                taken--;
                if (--queue.underWay == 0) {
                    queues.remove(path);
                }
            }
        }
    }

    /** Takes a place, which must be left once, or throws {@code OVERLOADED}. */
    synchronized Place join(String path) {
        if (taken >= places) {
            throw ErrorCode.OVERLOADED.because(places + " requests are under way already");
        }
        Queue queue = queues.computeIfAbsent(path, _ -> new Queue());
        if (queue.underWay >= placesOfOnePath) {
            throw ErrorCode.OVERLOADED.because(placesOfOnePath + " requests to this path are under way already");
        }
        if (queue.length() >= queue.longest) {
            throw ErrorCode.OVERLOADED.because(
                    queue.length() + " requests to this path are waiting, which is more than a second's work");
        }
        taken++;
        queue.underWay++;
        return new Place(path, queue);
    }
}
