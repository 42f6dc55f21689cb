package io.hakes.core.worker;

/**
 * How far a replica's files reach.
 *
 * @param checkpointed the last write that they hold
 * @param erased they hold nothing that a request for an erasure up to this write was about
 */
record CheckpointCoverage(long checkpointed, long erased) {

    static final CheckpointCoverage NOTHING = new CheckpointCoverage(0, 0);
}
