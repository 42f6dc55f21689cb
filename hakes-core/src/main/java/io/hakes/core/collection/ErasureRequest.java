package io.hakes.core.collection;

/**
 * When a collection's replicas were last asked to erase what had been deleted.
 *
 * @param sequence of the request, or lower if other writes got into the log just before it
 * @param atMillis by the clock of the gateway that asked
 */
public record ErasureRequest(long sequence, long atMillis) {

    /** For a collection of the first release. */
    public static final ErasureRequest NEVER = new ErasureRequest(0, 0);
}
