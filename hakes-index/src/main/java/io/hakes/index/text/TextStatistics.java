package io.hakes.index.text;

import java.util.Arrays;

/**
 * What BM25 must know of a whole collection to score one query. The filter groups' add up, so scores do not depend on
 * how a collection is split.
 *
 * @param documents how many live points have a document with a term
 * @param words the lengths of those documents together
 * @param documentFrequencies for each term of the query, how many of them have it
 */
public record TextStatistics(long documents, long words, long[] documentFrequencies) {

    public TextStatistics plus(TextStatistics other) {
        long[] sums = new long[documentFrequencies.length];
        Arrays.setAll(sums, i -> documentFrequencies[i] + other.documentFrequencies[i]);
        return new TextStatistics(documents + other.documents, words + other.words, sums);
    }
}
