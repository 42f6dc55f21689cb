package io.hakes.index.metadata;

import java.util.function.IntConsumer;

/** The ids of one segment's rows, for the filters that ask about them. */
@FunctionalInterface
public interface RowIds {

    /**
     * Passes on each row from {@code fromRow} up to {@code toRow} whose id, in UTF-8, lies from {@code low} up to
     * {@code high}. Neither upper end is included.
     */
    void forEachWithin(byte[] low, byte[] high, int fromRow, int toRow, IntConsumer action);
}
