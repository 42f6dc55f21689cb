package io.hakes.index.segment;

import java.lang.foreign.MemorySegment;
import java.util.function.Function;

/**
 * What each segment of a table indexes.
 *
 * @param metadata whether it has a metadata index
 * @param partitions gives the partitions, each below 65,536, in which a payload is listed
 */
public record SegmentIndexes(boolean metadata, Function<MemorySegment, int[]> partitions) {

    private static final int[] NO_PARTITIONS = {};

    public static final SegmentIndexes NONE = new SegmentIndexes(false, _ -> NO_PARTITIONS);
    public static final SegmentIndexes METADATA = new SegmentIndexes(true, _ -> NO_PARTITIONS);
}
