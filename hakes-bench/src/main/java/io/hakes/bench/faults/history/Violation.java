package io.hakes.bench.faults.history;

/** A response that a correct database could not have given. */
public record Violation(Symptom symptom, String detail) {
    /** The kinds of violation. */
    public enum Symptom {
        LOST_WRITE,
        HALF_BATCH,
        DELETED_POINT_BACK,
        EXPIRED_POINT,
        TENANT_LEAK,
        POINT_TWICE,
        STALE_READ,
        NEVER_WRITTEN,
        REPLICAS_DIFFER,
        UNEXPECTED_ANSWER
    }

    @Override
    public String toString() {
        return symptom + ": " + detail;
    }
}
