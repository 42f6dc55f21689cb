package io.hakes.index.segment;

/**
 * All that a segment holds of one row.
 *
 * @param key the version's row key
 * @param origin the key of the upsert that it descends from
 * @param id the point's id in UTF-8
 * @param idHash the hash of the id, which is stored so that a restart need not read the ids
 * @param metadata the point's metadata, encoded
 * @param payload where the rest is
 * @param lifetime when it expires
 */
public record SegmentRow(
        long key, long origin, byte[] id, int idHash, byte[] metadata, PayloadRef payload, Lifetime lifetime) {

    public SegmentRow withPayload(PayloadRef moved) {
        return new SegmentRow(key, origin, id, idHash, metadata, moved, lifetime);
    }

    /** Returns the version that a metadata update makes. */
    public SegmentRow withMetadata(long newKey, byte[] merged) {
        return new SegmentRow(newKey, origin, id, idHash, merged, payload, lifetime);
    }
}
