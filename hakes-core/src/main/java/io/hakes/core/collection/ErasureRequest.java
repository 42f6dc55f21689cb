package io.hakes.core.collection;

/**
 * Records when a collection's replicas were last asked to erase deleted data from their files.
 *
 * @param sequence the request's sequence number, or a lower one if other writes were appended just before it
 * @param atMillis the time of the request, by the clock of the gateway that made it
 */
public record ErasureRequest(long sequence, long atMillis) {

    /** The value for a collection of the first release, which stored none. */
    public static final ErasureRequest NEVER = new ErasureRequest(0, 0);
}
