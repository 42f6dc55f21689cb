package io.hakes.core.worker;

/**
 * How far a replica's checkpoint reaches in the log: one sequence number for the writes that it holds, and one for the
 * requests to erase deleted data that have been carried out.
 *
 * @param checkpointed the last write that the checkpoint holds
 * @param erased every erasure request up to this sequence number has been carried out in its files
 */
record CheckpointCoverage(long checkpointed, long erased) {

    static final CheckpointCoverage NOTHING = new CheckpointCoverage(0, 0);
}
