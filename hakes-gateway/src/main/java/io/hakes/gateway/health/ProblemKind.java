package io.hakes.gateway.health;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The kinds of problem. Alert rules and scripts rely on the names in lower case, so never rename one. */
public enum ProblemKind {
    /** No replica of a shard or group can serve a collection. */
    NO_REPLICA,
    /** A replica is down, unreachable or damaged, and another serves in its place. */
    REPLICA_LOST,
    /** A node has started, and has not caught up yet. */
    CATCHING_UP,
    REDIS_UNAVAILABLE,
    /** The log has refused a write: it is full, or its storage is. */
    WRITES_REFUSED,
    MEMORY_FULL,
    CHECKPOINT_FAILING,
    /** The log or the catalog has lost changes that were acknowledged. */
    DATA_LOST;

    /** Returns its name in the API and in the gauge. */
    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
