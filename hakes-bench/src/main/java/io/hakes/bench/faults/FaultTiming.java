package io.hakes.bench.faults;

/** What the system is doing when a fault strikes. The clients are at work in any case. */
enum FaultTiming {
    ANY_TIME,
    CHECKPOINT,
    BUILD,
    SWAP,
    RESHARD,
    PEER_COPY,
    RESTORE,
    /** The first checkpoint on data that another checkout wrote. It comes only once in a run. */
    MIGRATION;

    /** Tells whether the activity is caught by holding one of its syncs. */
    boolean needsDisk() {
        return this == CHECKPOINT || this == PEER_COPY || this == MIGRATION;
    }
}
