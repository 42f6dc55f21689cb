package io.hakes.bench.faults;

/** What the collection and the requests of a run use. */
enum Features {
    /** Only what the first release serves: no text index, tenants, expiry, replace or update by filter. */
    FIRST_RELEASE,

    /** The runner's tenants are small enough to be searched exactly, so only a run without them scans the index. */
    NO_TENANTS,

    ALL
}
