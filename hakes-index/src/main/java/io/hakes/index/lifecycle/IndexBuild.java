package io.hakes.index.lifecycle;

import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.InsertParameters;
import java.util.function.DoubleConsumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Makes a new generation beside the one that serves. It fits insert parameters to a sample, sends every further write
 * to the new generation too, copies the older points in, and switches. If it stops at any point, the old generation
 * goes on serving.
 */
public final class IndexBuild {
    /** Insert parameters, with the sample that they were fitted to. */
    public record Fit(InsertParameters parameters, Sample sample) {}

    /** The generation that is being made. Its methods are called once each, in the order given here. */
    public interface Target {
        /**
         * Opens the generation, which gets every write from now on.
         *
         * @param fit null if there were no points to fit to
         * @param points how many points there were
         * @return false to end the build, with nothing opened
         */
        boolean open(@Nullable Fit fit, long points);

        /** Copies in the points that are older than the generation, and tells {@code copied} how many so far. */
        void backfill(LongConsumer copied);

        /** Serves searches from the generation, and drops the old one. */
        void activate();
    }

    private IndexBuild() {}

    /**
     * Runs a build, and tells whether the target has been activated.
     *
     * @param source the generation that serves
     * @param planner gives the shape of an index for a number of points
     */
    public static boolean run(ManagedIndex source, LongFunction<BuildPlan> planner, Target target, Progress progress) {
        long points = source.size();
        if (!target.open(points == 0 ? null : fit(source, planner.apply(points), progress), points)) {
            return false;
        }
        DoubleConsumer encoding = progress.phase("encoding", 0.6, 0.99);
        target.backfill(copied -> encoding.accept(Math.min(1, (double) copied / Math.max(1, points))));
        target.activate();
        return true;
    }

    private static @Nullable Fit fit(ManagedIndex source, BuildPlan plan, Progress progress) {
        progress.report(0, "sampling");
        Sample sample = new IndexCorpus(source).largeSample(plan.sampleSize());
        return sample.size() == 0
                ? null
                : new Fit(
                        BaseBuilder.build(source.metric(), sample, plan, progress.phase("fitting", 0.05, 0.6)), sample);
    }
}
