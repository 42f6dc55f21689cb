package io.hakes.bench.faults;

/** What the servers are doing when a fault is injected. The clients' load runs in every case. */
enum FaultTiming {
    ANY_TIME,
    CHECKPOINT,
    BUILD,
    SWAP,
    RESHARD,
    PEER_COPY,
    RESTORE,
    /** An erase job that drops a tenant. */
    ERASE,
    /** The first checkpoint on data that another checkout wrote. It comes only once in a run. */
    MIGRATION;

    /** Returns whether the operation is caught by blocking one of its disk syncs. */
    boolean needsDisk() {
        return this == CHECKPOINT || this == PEER_COPY || this == ERASE || this == MIGRATION;
    }
}
