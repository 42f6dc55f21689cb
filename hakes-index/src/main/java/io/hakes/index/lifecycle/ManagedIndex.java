package io.hakes.index.lifecycle;

import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.tune.Probe;
import io.hakes.index.tune.Replay;
import io.hakes.index.tune.SearchCostModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One generation of an index, as the procedures of this package see it. The library answers from its tables, and the
 * server through its workers, where points may be written and deleted between two calls. Calls come from one thread,
 * and block. Those that name parameters or versions need an index that has been built.
 */
public interface ManagedIndex {
    int dimension();

    Metric metric();

    /** Returns the number of points. */
    long size();

    /** Returns the sequence number of the last write. */
    long lastWrite();

    /** Draws about {@code count} distinct row keys at random, in any order. */
    List<Long> sampleKeys(int count, long seed);

    /** Returns the vector of each key, and null where the row has gone. */
    float[] @Nullable [] vectors(long[] keys);

    /** Finds the true neighbours of each query. */
    Neighbours[] searchExactly(float[][] queries, int k);

    /** Searches through both stages with a stored version of the search parameters, active or not. */
    Neighbours[] search(int version, float[][] queries, int k, Tuning tuning);

    /** Returns, for each filter group, the replay of each probe with a stored version. */
    List<List<Replay>> replay(int version, List<Probe> probes);

    /** Returns the model of what a search of this index costs. */
    SearchCostModel cost();

    InsertParameters insertParameters();

    int activeVersion();

    /** Stores learned search parameters without activating them, and returns their version. */
    int addVersion(SearchParameters learned);

    /** Keeps each curve with its version of the search parameters. */
    void storeCurves(TunedCurves curves);

    /** Ends a training run, and activates its version if that is {@link TrainingOutcome#better better}. */
    void finishTraining(TrainingOutcome outcome);
}
