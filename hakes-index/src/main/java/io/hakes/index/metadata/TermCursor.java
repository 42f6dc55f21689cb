package io.hakes.index.metadata;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Walks over the terms of one key in one run, as <em>sort values</em>. Those are terms in which date-times have the
 * kind of other strings, and so lie among them: booleans come first, then numbers, then all strings. A run keeps its
 * date-times apart, so it takes two cursors to see every value. For one thread.
 */
final class TermCursor {

    private final PlacedRun placed;
    private final int firstTerm;
    private final int endTerm;
    private final int step;
    private int term;
    private byte @Nullable [] value;

    private TermCursor(PlacedRun placed, byte[] key, byte firstKind, byte lastKind, byte[] bound, boolean descending) {
        this.placed = placed;
        Run run = placed.run();
        firstTerm = run.ceiling(key, new byte[] {firstKind});
        endTerm = run.ceiling(key, new byte[] {(byte) (lastKind + 1)});
        byte[] target = bound.clone();
        if (target.length > 0 && target[0] >= Terms.STRING) {
            target[0] += (byte) (lastKind - Terms.STRING);
        }
        step = descending ? -1 : 1;
        term = Math.clamp(run.ceiling(key, target), firstTerm, endTerm) - (descending ? 0 : 1);
        advance();
    }

    /**
     * Returns the cursors over a key's values, which stand at the first of them.
     *
     * @param dateTimes the kind of term that stands for a date-time: its instant or its text
     * @param bound the least value or, in descending order, one above the greatest
     */
    static List<TermCursor> over(PlacedRun placed, byte[] key, byte dateTimes, byte[] bound, boolean descending) {
        return List.of(
                new TermCursor(placed, key, Terms.BOOLEAN, Terms.STRING, bound, descending),
                new TermCursor(placed, key, dateTimes, dateTimes, bound, descending));
    }

    boolean hasValue() {
        return value != null;
    }

    byte[] value() {
        return requireNonNull(value);
    }

    void advance() {
        term += step;
        value = term >= firstTerm && term < endTerm ? placed.run().terms().get(term) : null;
        if (value != null && value[0] > Terms.STRING) {
            value[0] = Terms.STRING;
        }
    }

    /** Passes on the slot of each row that has the present value. */
    void forEachSlot(IntConsumer action) {
        placed.run().postings().forEachRow(term, row -> {
            if (row < placed.rows()) {
                action.accept(placed.firstSlot() + row);
            }
        });
    }

    /** Sets the bits of the run's rows that have a value before the present one. */
    void addPassed(long[] bits) {
        placed.run().postings().addTo(bits, step > 0 ? firstTerm : term + 1, step > 0 ? term : endTerm);
    }
}
