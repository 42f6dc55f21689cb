package io.hakes.index.text;

import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/** The text indexes of a table's segments as one snapshot sees them, with their rows numbered through as slots. */
public final class TextReader {

    private final List<PlacedText> runs = new ArrayList<>();

    /**
     * What one segment brings.
     *
     * @param firstSlot the slot of its first row
     * @param version readers that give the same number agree on which of its rows are live, and so share that work
     */
    public record Part(TextIndex index, int firstSlot, long version) {

        /** The version of a reader that agrees with no other. */
        public static final long UNSHARED = -1;
    }

    /** Hears of the documents that a search finds. */
    public interface Collector {

        /** Returns a score below which a document is of no use. It only rises. */
        float floor();

        /** Takes a live row that has a term of the query. Rows that score below the floor may be left out. */
        void collect(int slot, float score);
    }

    private record PlacedText(TextRun run, int firstSlot, LiveDocuments live) {}

    private TextReader() {}

    /** Reads every live row. {@code isLive} must refuse any slot from {@code slots} on. */
    public static TextReader of(List<Part> parts, int slots, IntPredicate isLive) {
        TextReader reader = new TextReader();
        for (Part part : parts) {
            int first = part.firstSlot();
            for (TextRun run : part.index().runs()) {
                if (first < slots) {
                    long version = first + run.rows() <= slots ? part.version() : Part.UNSHARED;
                    reader.runs.add(new PlacedText(run, first, LiveDocuments.of(run, first, isLive, version)));
                }
                first += run.rows();
            }
        }
        return reader;
    }

    /** Reads these slots alone, which are in order. */
    public static TextReader among(List<Part> parts, int[] slots) {
        TextReader reader = new TextReader();
        int next = 0;
        for (Part part : parts) {
            int first = part.firstSlot();
            for (TextRun run : part.index().runs()) {
                int start = next;
                while (next < slots.length && slots[next] < first + run.rows()) {
                    next++;
                }
                int[] rows = new int[next - start];
                for (int i = 0; i < rows.length; i++) {
                    rows[i] = slots[start + i] - first;
                }
                if (rows.length > 0) {
                    reader.runs.add(new PlacedText(run, first, LiveDocuments.only(run, rows)));
                }
                first += run.rows();
            }
        }
        return reader;
    }

    public TextStatistics statistics(TermVector query) {
        long documents = 0;
        long words = 0;
        long[] frequencies = new long[query.terms().length];
        for (PlacedText placed : runs) {
            YieldPoint.reach();
            documents += placed.live().documents();
            words += placed.live().words();
            for (int i = 0; i < frequencies.length; i++) {
                frequencies[i] += countLive(placed, placed.run().find(query.terms()[i]));
            }
        }
        return new TextStatistics(documents, words, frequencies);
    }

    /** Scores the documents that have any term of the query. */
    public void search(TermVector query, TextStatistics statistics, Collector collector) {
        Bm25Scorer scorer = new Bm25Scorer(query, statistics);
        for (PlacedText placed : runs) {
            YieldPoint.reach();
            scorer.score(placed.run(), placed.firstSlot(), placed.live(), collector);
        }
    }

    /** Returns the slots, dead ones included, whose document has every term. With no terms, that is none. */
    public BitSet havingAll(TermVector words) {
        BitSet slots = new BitSet();
        for (PlacedText placed : runs) {
            YieldPoint.reach();
            BitSet common = words.terms().length == 0 ? new BitSet() : rowsWith(placed.run(), words.terms()[0]);
            for (int i = 1; i < words.terms().length && !common.isEmpty(); i++) {
                common.and(rowsWith(placed.run(), words.terms()[i]));
            }
            common.stream().forEach(row -> slots.set(placed.firstSlot() + row));
        }
        return slots;
    }

    private static BitSet rowsWith(TextRun run, long term) {
        BitSet rows = new BitSet();
        int number = run.find(term);
        for (int i = number < 0 ? 0 : run.starts.get(number), end = run.starts.get(number + 1); i < end; i++) {
            rows.set(TextRun.rowOf(run.postings.get(i)));
        }
        return rows;
    }

    private static int countLive(PlacedText placed, int term) {
        if (term < 0) {
            return 0;
        }
        int from = placed.run().starts.get(term);
        int to = placed.run().starts.get(term + 1);
        if (!(placed.live().rows() instanceof BitSet live)) {
            return to - from;
        }
        if (placed.live().fewerThan(to - from) instanceof int[] few) {
            return (int) Arrays.stream(few)
                    .filter(row -> TextRun.rowOf(placed.run().postingNear(term, row)) == row)
                    .count();
        }
        int count = 0;
        for (int i = from; i < to; i++) {
            count += live.get(TextRun.rowOf(placed.run().postings.get(i))) ? 1 : 0;
        }
        return count;
    }
}
