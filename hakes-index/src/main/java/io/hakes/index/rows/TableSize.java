package io.hakes.index.rows;

/**
 * What a table holds, and the memory that it takes.
 *
 * @param points its live rows
 * @param tombstones its dead rows, which await compaction
 * @param indexBytes the heap that it needs for as long as it is open, once its indexes are fully loaded
 * @param reservedBytes no less than that, and so much that deleting rows cannot raise it, nor adding one by more than
 *     that row's share
 * @param unsavedBytes the rows on the heap and the payloads in native memory, which a checkpoint moves to files
 * @param mappedBytes its files
 */
public record TableSize(
        int points, int tombstones, long indexBytes, long reservedBytes, long unsavedBytes, long mappedBytes) {

    public long bytes() {
        return indexBytes + unsavedBytes + mappedBytes;
    }
}
