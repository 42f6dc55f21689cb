package io.hakes.index.text;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.Ints;
import java.lang.foreign.MemorySegment;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable inverted index over the documents of consecutive rows, numbered from 0. Its arrays are in their stored
 * form, on the heap or in a mapped file.
 */
final class TextRun {

    private static final int OVERHEAD_BYTES = 256;

    /** Each row's number of words, or 0 if it has no document. */
    final Ints lengths;

    /** Sorted longs. */
    private final MemorySegment terms;

    /** Term {@code t} has the postings from {@code starts[t]} to the next start. */
    final Ints starts;

    /** A posting is a row in the upper 16 bits, and the term's frequency there in the lower. A term's rows rise. */
    final Ints postings;

    /** The live rows as a reader last worked them out, which others may use for as long as that holds. */
    volatile @Nullable LiveDocuments live;

    private TextRun(Ints lengths, MemorySegment terms, Ints starts, Ints postings) {
        this.lengths = lengths;
        this.terms = terms;
        this.starts = starts;
        this.postings = postings;
    }

    /** Returns a run of one row. */
    static TextRun of(TermVector document) {
        MemorySegment terms = newTerms(document.terms().length);
        MemorySegment.copy(document.terms(), 0, terms, Decoder.LONG, 0, document.terms().length);
        int[] onePostingEach = IntStream.rangeClosed(0, document.terms().length).toArray();
        return new TextRun(
                Ints.of(new int[] {document.length()}),
                terms,
                Ints.of(onePostingEach),
                Ints.of(document.frequencies()));
    }

    static TextRun view(Decoder in) {
        return new TextRun(Ints.view(in), in.viewBytes(), Ints.view(in), Ints.view(in));
    }

    static int rowOf(int posting) {
        return posting >>> Character.SIZE;
    }

    static int frequencyOf(int posting) {
        return posting & Character.MAX_VALUE;
    }

    void write(Encoder out) {
        lengths.write(out);
        starts.write(out.writeBytes(terms));
        postings.write(out);
    }

    int rows() {
        return lengths.size();
    }

    long bytes() {
        return OVERHEAD_BYTES + terms.byteSize() + (long) Integer.BYTES * (rows() + starts.size() + postings.size());
    }

    /** Returns a term's number, or -1 if no row has it. */
    int find(long term) {
        int low = 0;
        int high = termCount();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (term(middle) < term) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low < termCount() && term(low) == term ? low : -1;
    }

    /** Returns a row's posting in a term's list, or that of some other row if it has none. */
    int postingNear(int term, int row) {
        int low = starts.get(term);
        int high = starts.get(term + 1) - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (rowOf(postings.get(middle)) < row) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return postings.get(low);
    }

    /** Returns a run with this one's rows, and then the other's. */
    TextRun followedBy(TextRun next) {
        Ints allLengths = Ints.allocate(rows() + next.rows());
        allLengths
                .bytes()
                .copyFrom(lengths.bytes())
                .asSlice(lengths.bytes().byteSize())
                .copyFrom(next.lengths.bytes());
        MemorySegment allTerms = newTerms(termCount() + next.termCount());
        Ints allStarts = Ints.allocate(termCount() + next.termCount() + 1);
        Ints allPostings = Ints.allocate(postings.size() + next.postings.size());
        int count = 0;
        for (int own = 0, other = 0, end = 0; own < termCount() || other < next.termCount(); ) {
            int order =
                    own == termCount() ? 1 : other == next.termCount() ? -1 : Long.compare(term(own), next.term(other));
            allTerms.setAtIndex(Decoder.LONG, count, order <= 0 ? term(own) : next.term(other));
            if (order <= 0) {
                end = copyPostings(own++, 0, allPostings, end);
            }
            if (order >= 0) {
                end = next.copyPostings(other++, rows(), allPostings, end);
            }
            allStarts.set(++count, end);
        }
        MemorySegment used = newTerms(count).copyFrom(allTerms.asSlice(0, (long) count * Long.BYTES));
        return new TextRun(allLengths, used, allStarts.truncated(count + 1), allPostings);
    }

    private int termCount() {
        return starts.size() - 1;
    }

    private long term(int number) {
        return terms.getAtIndex(Decoder.LONG, number);
    }

    /** Copies a term's postings with their rows raised by {@code shift}, and returns the position after them. */
    private int copyPostings(int term, int shift, Ints target, int position) {
        int next = position;
        for (int i = starts.get(term), end = starts.get(term + 1); i < end; i++) {
            target.set(next++, postings.get(i) + (shift << Character.SIZE));
        }
        return next;
    }

    private static MemorySegment newTerms(int count) {
        return MemorySegment.ofArray(new byte[Math.multiplyExact(count, Long.BYTES)]);
    }
}
