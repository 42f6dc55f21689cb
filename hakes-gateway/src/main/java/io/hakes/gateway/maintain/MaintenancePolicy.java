package io.hakes.gateway.maintain;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.TuningResult;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.recall.Measurement;
import io.hakes.gateway.recall.QuerySamples;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Decides from a collection's {@link CollectionStats} which jobs {@code autoMaintain} should run. It has no state. The
 * {@link MaintenanceScheduler} starts the jobs, when the {@link JobHistory} allows them.
 */
final class MaintenancePolicy {
    /**
     * During a bulk load, the index is rebuilt only after growth by this factor. All those builds together then cost
     * little more than the last one.
     */
    private static final int GROWTH_UNDER_LOAD = 8;

    private static final int GROWTH = 2;
    private static final int SHRINKAGE = 4;
    static final int MIN_TOMBSTONES = 1000;

    /** The fraction of the points that must be new or deleted for a recall curve or an index to be out of date. */
    private static final double STALE_SHARE = 0.25;

    /** The factor by which the cost of a search must have risen, on changed data, to count as drift. */
    private static final double DRIFT_COST_FACTOR = 1.5;

    /** The kinds of maintenance. A quick build serves at once; a full one is trained and tuned first. */
    enum Need {
        QUICK_BUILD(Job.Type.BUILD),
        FULL_BUILD(Job.Type.BUILD),
        TRAIN(Job.Type.TRAIN),
        TUNE(Job.Type.TUNE),
        COMPACT(Job.Type.CHECKPOINT);

        final Job.Type job;

        Need(Job.Type job) {
            this.job = job;
        }
    }

    /** A job that a collection needs, with the reason that is shown to the user. */
    record Recommendation(Need need, String reason) {}

    private MaintenancePolicy() {}

    /** Returns the jobs that the collection needs, the most urgent first. */
    static Stream<Recommendation> recommend(CollectionStats stats) {
        List<Recommendation> jobs = new ArrayList<>();
        BiConsumer<Need, String> add = (need, reason) -> jobs.add(new Recommendation(need, reason));
        BuiltIndex index = stats.state().active().index();
        long threshold = stats.state().settings().buildThreshold();
        if (index == null && stats.points() >= threshold) {
            add.accept(Need.QUICK_BUILD, stats.points() + " points have reached the build threshold of " + threshold);
        }
        if (index != null
                && !stats.settled()
                && stats.points() >= GROWTH_UNDER_LOAD * Math.max(index.builtOn(), threshold)) {
            add.accept(Need.QUICK_BUILD, resized(index.builtOn(), stats));
        }
        if (stats.tombstones() > Math.max(MIN_TOMBSTONES, STALE_SHARE * stats.points())) {
            add.accept(
                    Need.COMPACT,
                    stats.tombstones() + " tombstones have piled up beside " + stats.points() + " points");
        }
        if (index != null && stats.settled() && stats.points() > 0) {
            checkIndex(stats, index, add);
        }
        return jobs.stream();
    }

    private static void checkIndex(CollectionStats stats, BuiltIndex index, BiConsumer<Need, String> add) {
        if (stats.points() >= GROWTH * index.builtOn() || stats.points() * SHRINKAGE <= index.builtOn()) {
            add.accept(Need.FULL_BUILD, resized(index.builtOn(), stats));
        }
        if (index.trainedOn() == null) {
            add.accept(Need.TRAIN, "the index has not been trained");
        } else if (stats.sampledQueries() >= Math.max(QuerySamples.MIN_TRAINING_QUERIES, 3L * index.trainedOn())) {
            add.accept(Need.TRAIN, stats.sampledQueries() + " real queries have been seen");
        }
        index.tuned()
                .ifPresentOrElse(
                        tuned -> checkCurve(stats, index, tuned, add),
                        () -> add.accept(Need.TUNE, "the active parameters have not been tuned"));
    }

    private static void checkCurve(
            CollectionStats stats, BuiltIndex index, TuningResult tuned, BiConsumer<Need, String> add) {
        if (index.leastCost() instanceof Integer least
                && tuned.usualCost() > DRIFT_COST_FACTOR * least
                && stats.newSince(index.builtAt()) >= STALE_SHARE) {
            add.accept(
                    Need.FULL_BUILD,
                    "the data has drifted: " + percent(stats.newSince(index.builtAt()))
                            + " is new since the build, and searches have become dearer");
        }
        boolean hasQueries = stats.sampledQueries() >= JobQueries.MIN_TUNING_QUERIES;
        if (tuned.realQueries() && !hasQueries) {
            return; // Tuning would use stored points as queries, and give a worse curve than the current one.
        }
        if (tuned.curve().rules() == null && stats.cooldownOver()) {
            add.accept(Need.TUNE, "the curve is from an earlier release, whose searches did not adapt to the query");
        }
        boolean changed =
                stats.newSince(tuned.sequence()) >= STALE_SHARE || stats.points() < (1 - STALE_SHARE) * tuned.points();
        // Tuning again helps only if there is something new to tune on.
        if (stats.measured() instanceof Measurement measured
                && measured.fallsShort()
                && (changed || (hasQueries && (!tuned.realQueries() || stats.cooldownOver())))) {
            add.accept(
                    Need.TUNE,
                    String.format(
                            Locale.ROOT,
                            "measured recall is %.3f, below the target of %s",
                            measured.recall(),
                            measured.target()));
        }
        if (changed && stats.cooldownOver()) {
            add.accept(Need.TUNE, "a quarter or more of the points have changed since the last tuning");
        }
    }

    private static String resized(long builtOn, CollectionStats stats) {
        return "the index was built on " + builtOn + " points, and there are " + stats.points() + " now";
    }

    private static String percent(double share) {
        return Math.round(100 * share) + "%";
    }
}
