package io.hakes.bench.faults.deployment;

/** The arrangements of processes that faults are injected into. */
public enum Topology {
    STANDALONE,

    /** Two gateways, and two replicas each of one filter group and two refine shards, all connected by proxies. */
    CLUSTER,

    /** The same, on a Redis that has a replica and a sentinel. */
    SENTINEL
}
