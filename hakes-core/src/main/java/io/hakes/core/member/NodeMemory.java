package io.hakes.core.member;

/**
 * The memory use and limits of a worker's process, in bytes of heap, as reported in its heartbeat.
 *
 * @param used what its indexes have reserved
 * @param limit what they may reserve
 * @param scratch what one write may take beyond that limit, for as long as it is being applied
 */
public record NodeMemory(long used, long limit, long scratch) {

    /** The heap that a worker reserves for each collection of the database, open or not. */
    public static final int COLLECTION_BYTES = 4 << 10;

    /** Follows every recommendation of a larger heap, which alone does not raise a limit that was set explicitly. */
    public static final String LIMIT_HINT = " (if hakes.memory-limit is set, raise that)";
}
