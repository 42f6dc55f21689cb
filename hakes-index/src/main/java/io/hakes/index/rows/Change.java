package io.hakes.index.rows;

import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;

/** One step of a write. A write holds at most one change that names an id. */
public sealed interface Change {

    /** Adds a point, or replaces it. */
    record Put(Row row) implements Change {}

    /**
     * Merges into a point's metadata, making the version {@code key}. Does nothing to a point that is absent, or was
     * upserted after sequence {@code asOf}, when the patch was decided.
     */
    record Patch(long key, String id, MetadataPatch patch, long asOf) implements Change {

        public Patch(long key, String id, MetadataPatch patch) {
            this(key, id, patch, Long.MAX_VALUE);
        }
    }

    /** Deletes a point, unless it was upserted after sequence {@code asOf}, when the delete was decided. */
    record Delete(String id, long asOf) implements Change {
        public Delete(String id) {
            this(id, Long.MAX_VALUE);
        }
    }

    /**
     * Deletes the matches that earlier writes have upserted after sequence {@code after}. A writer that has listed the
     * matches as of then adds this, to catch those that came between its look and its append. They are few, so a table
     * needs no index for it. And each came as a put, so a table that is being filled has them too.
     */
    record DeleteNewer(MetadataFilter filter, long after) implements Change {}

    /** Copies in a point that predates a filling table. Yields to whatever has been written to that id since. */
    record Backfill(Row row) implements Change {}
}
