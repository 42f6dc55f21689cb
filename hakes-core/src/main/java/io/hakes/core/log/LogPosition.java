package io.hakes.core.log;

/**
 * A position in a log: a sequence number, with the id of the append that has it. If the log loses its tail and grows
 * again, the same sequence number comes back with another id, so a worker can detect the loss.
 *
 * @param sequence 1 for the entry that creates the collection, and one more for each append
 * @param batch the random id of that append
 */
public record LogPosition(long sequence, long batch) {
    /** The position of an empty replica, and the predecessor of each stream's first entry. */
    public static final LogPosition START = new LogPosition(0, 0);
}
