package io.hakes.core.member;

/**
 * How much more a worker's process can take, in bytes of heap.
 *
 * @param used what its indexes have reserved
 * @param limit what they may reserve
 * @param scratch what one write may take beyond that limit, for as long as it is being applied
 */
public record NodeMemory(long used, long limit, long scratch) {

    /** What a worker keeps for each collection of the database, open or not. */
    public static final int COLLECTION_BYTES = 4 << 10;
}
