package io.hakes.index.segment;

import io.hakes.index.text.TermVector;
import java.lang.foreign.MemorySegment;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What each segment of a table indexes.
 *
 * @param metadata whether it has a metadata index
 * @param partitions gives the partitions, each below 65,536, in which a payload is listed
 * @param terms gives the terms of a payload's document; null for no text index
 */
public record SegmentIndexes(
        boolean metadata,
        Function<MemorySegment, int[]> partitions,
        @Nullable Function<MemorySegment, TermVector> terms) {

    public static final SegmentIndexes NONE = new SegmentIndexes(false, _ -> new int[0], null);
}
