package io.hakes.bench.faults.history;

/** A broken promise. */
public record Violation(Type type, String detail) {
    /** The promises. */
    public enum Type {
        LOST_WRITE,
        HALF_BATCH,
        DELETED_POINT_BACK,
        POINT_TWICE,
        STALE_READ,
        NEVER_WRITTEN,
        REPLICAS_DIFFER,
        UNEXPECTED_ANSWER
    }

    @Override
    public String toString() {
        return type + ": " + detail;
    }
}
