/**
 * The keyword index: an inverted index of each segment's documents, and BM25 over it. It lives in the segments beside
 * the metadata index, so it shares their snapshots, checkpoints and compaction. Cutting text into terms is the job of a
 * {@link io.hakes.index.text.TextAnalyzer}, which the server supplies.
 */
@NullMarked
package io.hakes.index.text;

import org.jspecify.annotations.NullMarked;
