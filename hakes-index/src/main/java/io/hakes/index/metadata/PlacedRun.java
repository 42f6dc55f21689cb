package io.hakes.index.metadata;

/**
 * A run with its place in a table.
 *
 * @param run the run
 * @param firstSlot the table's number for the run's row 0
 * @param rows how many of its rows the reader may see
 * @param ids those of its segment
 * @param firstRow the segment's number for the run's row 0
 */
record PlacedRun(Run run, int firstSlot, int rows, RowIds ids, int firstRow) {

    /** Sets the bits of the rows whose id is in the interval. */
    void addIdsWithin(long[] bits, Terms.Interval interval) {
        ids.forEachWithin(
                interval.low(), interval.high(), firstRow, firstRow + rows, row -> Bits.set(bits, row - firstRow));
    }
}
