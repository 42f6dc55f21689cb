package io.hakes.index.rows;

/**
 * What a table holds, and the memory that it takes.
 *
 * @param points its live rows
 * @param tombstones its dead rows, which await compaction
 * @param indexBytes the heap that it needs for as long as it is open, once its indexes are fully loaded
 * @param unsavedBytes the rows on the heap and the payloads in native memory, which a checkpoint moves to files
 * @param mappedBytes its files
 */
public record TableSize(int points, int tombstones, long indexBytes, long unsavedBytes, long mappedBytes) {

    public long bytes() {
        return indexBytes + unsavedBytes + mappedBytes;
    }
}
