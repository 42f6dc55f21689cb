package io.hakes.index.rows;

import java.nio.file.Path;

/**
 * The checkpoint that a table is read from.
 *
 * @param directory where its files are
 * @param version the format version of its manifest
 * @param writable whether a migration may put new files there, so that it need not keep a large table on the heap
 */
public record TableSource(Path directory, int version, boolean writable) {

    /** Tells whether the manifest lists every row, as the first release's did, and so has to be migrated. */
    public boolean listsRows() {
        return version == 1;
    }
}
