package io.hakes.index.text;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Scores one query by BM25, with Lucene's constants and its form of the inverse document frequency. For one thread.
 *
 * <p>It adds up a run's scores a term at a time, the weightiest first. A term adds less than its weight to any score.
 * So once the remaining weights together are below the collector's floor, no further row can get in, and the remaining
 * terms are only looked up for the rows that still could. That is MaxScore (Turtle and Flood, 1995), and it spares
 * reading the long lists of common words.
 */
final class Bm25Scorer {

    private static final float K1 = 1.2f;
    private static final float B = 0.75f;

    /** Covers the rounding of sums, so that a row which would tie with the floor is not dropped. */
    private static final float SLACK = 1.001f;

    private static final ThreadLocal<Accumulators> SCRATCH = ThreadLocal.withInitial(Accumulators::new);

    private final long[] terms;
    private final float[] weights;

    /** The most that the terms from each one on can add to a score. */
    private final float[] remaining;

    private final float saturation;
    private final float saturationPerWord;

    /** A score for each row of a run, which is 0 between uses, and a list of the rows whose score is not. */
    private static final class Accumulators {
        float[] scores = {};
        int[] rows = {};
        int count;
    }

    Bm25Scorer(TermVector query, TextStatistics statistics) {
        long[] found = statistics.documentFrequencies();
        IntToDoubleFunction weight =
                i -> query.frequencies()[i] * Math.log1p((statistics.documents() - found[i] + 0.5) / (found[i] + 0.5));
        // The order depends on the collection alone, so every group rounds its sums alike.
        List<Integer> order = IntStream.range(0, found.length)
                .filter(i -> found[i] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(weight::applyAsDouble).reversed())
                .toList();
        terms = new long[order.size()];
        weights = new float[order.size()];
        remaining = new float[order.size() + 1];
        for (int i = order.size() - 1; i >= 0; i--) {
            terms[i] = query.terms()[order.get(i)];
            weights[i] = (float) weight.applyAsDouble(order.get(i));
            remaining[i] = remaining[i + 1] + SLACK * weights[i];
        }
        saturation = K1 * (1 - B);
        saturationPerWord = (float) (K1 * B * (double) statistics.documents() / Math.max(1, statistics.words()));
    }

    void score(TextRun run, int firstSlot, LiveDocuments live, TextReader.Collector collector) {
        Accumulators sums = SCRATCH.get();
        if (sums.scores.length < run.rows()) {
            sums.scores = new float[run.rows()];
            sums.rows = new int[run.rows() + 1];
        }
        try {
            float floor = collector.floor();
            for (int i = 0; i < terms.length && (remaining[i] >= floor || sums.count > 0); i++) {
                int term = run.find(terms[i]);
                if (term >= 0 && remaining[i] >= floor) {
                    if (live.fewerThan(run.starts.get(term + 1) - run.starts.get(term)) instanceof int[] few) {
                        addToEach(few, run, term, weights[i], sums);
                    } else {
                        addToAll(run, term, weights[i], sums);
                    }
                } else if (term >= 0) {
                    dropBelow(floor / SLACK - remaining[i], sums);
                    addToKnown(run, term, weights[i], sums);
                }
            }
            for (int i = 0; i < sums.count; i++) {
                int row = sums.rows[i];
                if (sums.scores[row] >= floor && live.has(row)) {
                    collector.collect(firstSlot + row, sums.scores[row]);
                    floor = collector.floor();
                }
            }
        } finally {
            dropBelow(Float.POSITIVE_INFINITY, sums);
        }
    }

    private void addToAll(TextRun run, int term, float weight, Accumulators sums) {
        float[] scores = sums.scores;
        int count = sums.count;
        for (int i = run.starts.get(term), end = run.starts.get(term + 1); i < end; i++) {
            int posting = run.postings.get(i);
            int row = TextRun.rowOf(posting);
            sums.rows[count] = row;
            count += scores[row] == 0 ? 1 : 0;
            scores[row] += contribution(run, posting, weight);
        }
        sums.count = count;
    }

    private void addToEach(int[] rows, TextRun run, int term, float weight, Accumulators sums) {
        for (int row : rows) {
            int posting = run.postingNear(term, row);
            if (TextRun.rowOf(posting) == row) {
                sums.rows[sums.count] = row;
                sums.count += sums.scores[row] == 0 ? 1 : 0;
                sums.scores[row] += contribution(run, posting, weight);
            }
        }
    }

    private void addToKnown(TextRun run, int term, float weight, Accumulators sums) {
        int from = run.starts.get(term);
        int to = run.starts.get(term + 1);
        boolean looksUp = sums.count * LiveDocuments.POSTINGS_PER_LOOKUP < to - from;
        for (int i = 0, steps = looksUp ? sums.count : to - from; i < steps; i++) {
            int posting = looksUp ? run.postingNear(term, sums.rows[i]) : run.postings.get(from + i);
            int row = TextRun.rowOf(posting);
            if (looksUp ? row == sums.rows[i] : sums.scores[row] > 0) {
                sums.scores[row] += contribution(run, posting, weight);
            }
        }
    }

    private float contribution(TextRun run, int posting, float weight) {
        float frequency = TextRun.frequencyOf(posting);
        return weight
                * frequency
                / (frequency + saturation + saturationPerWord * run.lengths.get(TextRun.rowOf(posting)));
    }

    private static void dropBelow(float least, Accumulators sums) {
        int kept = 0;
        for (int i = 0; i < sums.count; i++) {
            int row = sums.rows[i];
            if (sums.scores[row] >= least) {
                sums.rows[kept++] = row;
            } else {
                sums.scores[row] = 0;
            }
        }
        sums.count = kept;
    }
}
