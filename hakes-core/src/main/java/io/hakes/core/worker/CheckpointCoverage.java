package io.hakes.core.worker;

/**
 * The sequence numbers up to which a replica's checkpoint has saved writes, and erased deleted data.
 *
 * @param checkpointed the last write that the checkpoint holds
 * @param erased every erasure request up to this sequence number has been carried out in its files
 */
record CheckpointCoverage(long checkpointed, long erased) {

    static final CheckpointCoverage NOTHING = new CheckpointCoverage(0, 0);
}
