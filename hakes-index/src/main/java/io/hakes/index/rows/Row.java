package io.hakes.index.rows;

import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.segment.Lifetime;

/**
 * One version of a point, as one stage holds it.
 *
 * @param key the version's row key
 * @param origin the key of the upsert that this version descends from: a metadata update changes the key and keeps the
 *     origin, which is why scrolls go in origin order
 * @param id the point's id
 * @param metadata the point's {@link Metadata}, encoded
 * @param payload what the stage keeps: a code in the filter stage, a vector and a document in the refine stage
 * @param lifetime when the point expires; a metadata update keeps it
 */
public record Row(long key, long origin, String id, byte[] metadata, byte[] payload, Lifetime lifetime) {

    /** Returns the version that an upsert makes. */
    public static Row upserted(long key, String id, Metadata metadata, byte[] payload, Lifetime lifetime) {
        return new Row(key, key, id, metadata.toBytes(), payload, lifetime);
    }

    /** Returns the same version as another stage holds it. */
    public Row withPayload(byte[] other) {
        return new Row(key, origin, id, metadata, other, lifetime);
    }

    Row patched(long patchKey, MetadataPatch patch) {
        byte[] merged = patch.applyTo(Metadata.fromBytes(metadata)).toBytes();
        return new Row(Math.max(key, patchKey), origin, id, merged, payload, lifetime);
    }
}
