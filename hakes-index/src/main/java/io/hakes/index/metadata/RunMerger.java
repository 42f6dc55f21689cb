package io.hakes.index.metadata;

import io.hakes.index.file.Ints;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/** Joins two runs in one pass over their sorted keys and terms. The right run's rows follow the left's. */
final class RunMerger {
    private final Run left;
    private final Run right;
    private final ByteStrings.Builder terms;
    private final Ints postingStarts;
    private final MemorySegment rows;

    private RunMerger(Run left, Run right) {
        this.left = left;
        this.right = right;
        terms = new ByteStrings.Builder(left.terms(), right.terms());
        postingStarts = Ints.allocate(left.terms().size() + right.terms().size() + 1);
        rows = Postings.newRows(left.postings().size() + right.postings().size());
    }

    static Run merge(Run left, Run right) {
        if (left.keys().size() + right.keys().size() == 0) {
            // Rows without metadata are common, and only their number changes.
            int rows = left.rows() + right.rows();
            return new Run(rows, left.keys(), left.firstTerms(), left.multiValued(), left.terms(), left.postings());
        }
        return new RunMerger(left, right).mergeKeys();
    }

    private Run mergeKeys() {
        int leftEnd = left.keys().size();
        int rightEnd = right.keys().size();
        ByteStrings.Builder keys = new ByteStrings.Builder(left.keys(), right.keys());
        Ints firstTerms = Ints.allocate(leftEnd + rightEnd + 1);
        BitSet multiValued = new BitSet();
        int l = 0;
        int r = 0;
        while (l < leftEnd || r < rightEnd) {
            int order = l == leftEnd ? 1 : r == rightEnd ? -1 : left.keys().compare(l, right.keys(), r);
            boolean inLeft = order <= 0;
            boolean inRight = order >= 0;
            if ((inLeft && left.multiValued().get(l))
                    || (inRight && right.multiValued().get(r))) {
                multiValued.set(keys.size());
            }
            keys.add(inLeft ? left.keys() : right.keys(), inLeft ? l : r);
            int nextL = inLeft ? l + 1 : l;
            int nextR = inRight ? r + 1 : r;
            mergeTerms(
                    left.firstTerms().get(l),
                    left.firstTerms().get(nextL),
                    right.firstTerms().get(r),
                    right.firstTerms().get(nextR));
            firstTerms.set(keys.size(), terms.size());
            l = nextL;
            r = nextR;
        }
        int rowCount = left.rows() + right.rows();
        Postings postings = Postings.of(postingStarts.truncated(terms.size() + 1), rows, rowCount);
        return new Run(
                rowCount, keys.build(), firstTerms.truncated(keys.size() + 1), multiValued, terms.build(), postings);
    }

    private void mergeTerms(int leftFrom, int leftEnd, int rightFrom, int rightEnd) {
        int l = leftFrom;
        int r = rightFrom;
        int position = postingStarts.get(terms.size());
        while (l < leftEnd || r < rightEnd) {
            int order = l == leftEnd ? 1 : r == rightEnd ? -1 : left.terms().compare(l, right.terms(), r);
            terms.add(order <= 0 ? left.terms() : right.terms(), order <= 0 ? l : r);
            if (order <= 0) {
                position = left.postings().copyTo(rows, position, l++, 0);
            }
            if (order >= 0) {
                position = right.postings().copyTo(rows, position, r++, left.rows());
            }
            postingStarts.set(terms.size(), position);
        }
    }
}
