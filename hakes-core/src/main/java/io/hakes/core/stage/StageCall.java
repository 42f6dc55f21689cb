package io.hakes.core.stage;

/**
 * A read-only request from a gateway to a filter or refine worker. The names of the implementing records are part of
 * the wire format.
 *
 * @param <R> the response
 */
public sealed interface StageCall<R> permits FilterCall, RefineCall, StageCall.Measure {

    /** Tells whether the work grows with the collection or the batch, so that it must not hold up ordinary searches. */
    default boolean isHeavy() {
        return true;
    }

    /** Asks either stage how large its table is. */
    record Measure() implements StageCall<Size> {
        @Override
        public boolean isHeavy() {
            return false;
        }
    }

    /** Live points, dead rows that await compaction, and bytes in use. */
    record Size(long points, long tombstones, long bytes) {
        public static final Size NONE = new Size(0, 0, 0);

        public Size plus(Size other) {
            return new Size(points + other.points, tombstones + other.tombstones, bytes + other.bytes);
        }
    }
}
