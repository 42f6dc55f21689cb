package io.hakes.index.search;

import io.hakes.index.filter.Candidates;

/** The rows that the filter stage wants scored for one query. {@link CandidateSelector} makes it. */
public sealed interface Selection {
    /** How many codes were scanned to get here. */
    long codesScanned();

    /** These rows, which are no more than the limit. */
    record Listed(Candidates candidates) implements Selection {
        @Override
        public long codesScanned() {
            return candidates.codesScanned();
        }
    }

    /** Every live row. The refine stage needs no list for that. */
    record Everything(long codesScanned) implements Selection {}

    /**
     * Every row that matches the filter. They are too many for one list, so they are fetched and scored in this many
     * {@link CandidateSelector#slice slices}.
     */
    record Sliced(int slices, long codesScanned) implements Selection {}
}
