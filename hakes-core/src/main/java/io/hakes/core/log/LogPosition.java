package io.hakes.core.log;

/**
 * A place in a log. The batch id makes it more than a count: if the log loses its tail and grows again, the same
 * sequence number comes back with another id, and a worker can tell.
 *
 * @param sequence 1 for the entry that creates the collection, and one more for each append
 * @param batch the random id of that append
 */
public record LogPosition(long sequence, long batch) {
    /** Where a worker with no data stands, and what the first entry of each stream follows. */
    public static final LogPosition START = new LogPosition(0, 0);
}
