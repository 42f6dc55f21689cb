package io.hakes.index.text;

import java.util.BitSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Which rows of a {@link TextRun} a reader sees. BM25's statistics count only these, so a score does not depend on
 * which dead rows a replica has yet to compact.
 *
 * @param version the {@link TextReader.Part#version} that this holds for
 * @param rows a bit for each live row, or null if all are
 * @param documents how many of those have a document
 * @param words the lengths of those documents together
 */
record LiveDocuments(long version, @Nullable BitSet rows, int documents, long words) {

    /** {@code isLive} takes a slot, and the run's first row is {@code firstSlot}. */
    static LiveDocuments of(TextRun run, int firstSlot, IntPredicate isLive, long version) {
        if (version != TextReader.Part.UNSHARED
                && run.live instanceof LiveDocuments known
                && known.version == version) {
            return known;
        }
        BitSet rows = new BitSet(run.rows());
        int documents = 0;
        long words = 0;
        for (int row = 0; row < run.rows(); row++) {
            if (isLive.test(firstSlot + row)) {
                rows.set(row);
                documents += Integer.signum(run.lengths.get(row));
                words += run.lengths.get(row);
            }
        }
        LiveDocuments live =
                new LiveDocuments(version, rows.cardinality() == run.rows() ? null : rows, documents, words);
        if (version != TextReader.Part.UNSHARED) {
            run.live = live;
        }
        return live;
    }

    boolean has(int row) {
        return rows == null || rows.get(row);
    }
}
