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
 * @param listed the same rows in order, if they were given as a list
 * @param documents how many of those have a document
 * @param words the lengths of those documents together
 */
record LiveDocuments(long version, @Nullable BitSet rows, int @Nullable [] listed, int documents, long words) {

    /** A lookup in a list costs about as much as reading this many of its postings. */
    static final int POSTINGS_PER_LOOKUP = 16;

    /** Takes only these rows, which are in order. */
    static LiveDocuments only(TextRun run, int[] listed) {
        BitSet rows = new BitSet();
        int documents = 0;
        long words = 0;
        for (int row : listed) {
            rows.set(row);
            documents += Integer.signum(run.lengths.get(row));
            words += run.lengths.get(row);
        }
        return new LiveDocuments(TextReader.Part.UNSHARED, rows, listed, documents, words);
    }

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
                new LiveDocuments(version, rows.cardinality() == run.rows() ? null : rows, null, documents, words);
        if (version != TextReader.Part.UNSHARED) {
            run.live = live;
        }
        return live;
    }

    /** Returns the rows, if they are so few that looking each up is quicker than reading so many postings. */
    int @Nullable [] fewerThan(int postings) {
        return listed != null && listed.length * POSTINGS_PER_LOOKUP < postings ? listed : null;
    }

    boolean has(int row) {
        return rows == null || rows.get(row);
    }
}
