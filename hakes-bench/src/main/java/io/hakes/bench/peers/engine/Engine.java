package io.hakes.bench.peers.engine;

import io.hakes.bench.peers.input.MappedPoints;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** An index over the base points. Inserts and searches may come from many threads at once. */
public interface Engine {

    /** One way to build an engine. Its {@code toString} is the label in reports. */
    interface Build extends Serializable {
        /** Builds the index or loads it. Whatever counts as build time must run through the cache's timer. */
        Engine open(MappedPoints points, BuildCache cache) throws IOException;
    }

    /** Searches for one thread. */
    interface Searcher {
        /** Puts the rows of up to {@link MappedPoints#K} neighbours in {@code rows}, in any order. */
        void search(float[] query, int[] rows) throws IOException;
    }

    /** The search settings worth sweeping. The axis that can reach the highest recall comes first. */
    List<EffortAxis> axes();

    /** All searchers that are in use at one time have the same setting. */
    Searcher searcher(EffortAxis axis, int effort) throws IOException;

    /** Adds a point that the index does not hold yet. */
    void insert(int row, float[] vector) throws IOException;

    /** Makes all inserts visible to new searchers, if returning from {@link #insert} does not. It is timed. */
    default void refresh() throws IOException {}

    /** Is called once before the first insert, and is not timed. */
    default void prepareForInserts() throws IOException {}

    /** The size of the files that searches read through the page cache, which a process's own memory leaves out. */
    default long mappedBytes() throws IOException {
        return 0;
    }
}
