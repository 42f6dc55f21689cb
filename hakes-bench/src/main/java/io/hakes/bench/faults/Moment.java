package io.hakes.bench.faults;

/** What the system is doing when a fault strikes. The clients are at work in any case. */
enum Moment {
    ANY_TIME,
    CHECKPOINT,
    BUILD,
    SWAP,
    RESHARD,
    PEER_COPY,
    RESTORE;

    /** Tells whether the activity is caught by holding one of its syncs. */
    boolean needsDisk() {
        return this == CHECKPOINT || this == PEER_COPY;
    }
}
