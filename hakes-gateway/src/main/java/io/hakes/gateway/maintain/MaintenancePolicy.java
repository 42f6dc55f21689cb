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
 * Decides from a collection's {@link CollectionStats} which jobs it needs. This is the whole policy of
 * {@code autoMaintain}. It has no state, and the {@link MaintenanceScheduler} starts the jobs.
 */
record MaintenancePolicy(Need need, String reason) {
    /**
     * During a bulk load, the index is rebuilt only after growth by this factor. All those builds together then cost
     * little more than the last one.
     */
    private static final int GROWTH_UNDER_LOAD = 8;

    private static final int GROWTH = 2;
    private static final int SHRINKAGE = 4;
    static final int FEWEST_TOMBSTONES = 1000;

    /** The fraction of the points that must be new or deleted for a recall curve or an index to be out of date. */
    private static final double CHANGE = 0.25;

    /** The factor by which the cost of a search must have risen, on changed data, to count as drift. */
    private static final double DEARER = 1.5;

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

    /** Returns the jobs that the collection needs, the most urgent first. */
    static Stream<MaintenancePolicy> on(CollectionStats now) {
        List<MaintenancePolicy> advice = new ArrayList<>();
        BiConsumer<Need, String> advise = (need, reason) -> advice.add(new MaintenancePolicy(need, reason));
        BuiltIndex index = now.state().active().index();
        long threshold = now.state().settings().buildThreshold();
        if (index == null && now.points() >= threshold) {
            advise.accept(Need.QUICK_BUILD, now.points() + " points have reached the build threshold of " + threshold);
        }
        if (index != null
                && !now.settled()
                && now.points() >= GROWTH_UNDER_LOAD * Math.max(index.builtOn(), threshold)) {
            advise.accept(Need.QUICK_BUILD, resized(index.builtOn(), now));
        }
        if (now.tombstones() > Math.max(FEWEST_TOMBSTONES, CHANGE * now.points())) {
            advise.accept(
                    Need.COMPACT, now.tombstones() + " tombstones have piled up beside " + now.points() + " points");
        }
        if (index != null && now.settled() && now.points() > 0) {
            onIndex(now, index, advise);
        }
        return advice.stream();
    }

    private static void onIndex(CollectionStats now, BuiltIndex index, BiConsumer<Need, String> advise) {
        if (now.points() >= GROWTH * index.builtOn() || now.points() * SHRINKAGE <= index.builtOn()) {
            advise.accept(Need.FULL_BUILD, resized(index.builtOn(), now));
        }
        if (index.trainedOn() == null) {
            advise.accept(Need.TRAIN, "the index has not been trained");
        } else if (now.sampledQueries() >= Math.max(QuerySamples.ENOUGH, 3L * index.trainedOn())) {
            advise.accept(Need.TRAIN, now.sampledQueries() + " real queries have been seen");
        }
        index.tuned()
                .ifPresentOrElse(
                        tuned -> onCurve(now, index, tuned, advise),
                        () -> advise.accept(Need.TUNE, "the active parameters have not been tuned"));
    }

    private static void onCurve(
            CollectionStats now, BuiltIndex index, TuningResult tuned, BiConsumer<Need, String> advise) {
        if (index.leastCost() instanceof Integer least
                && tuned.usualCost() > DEARER * least
                && now.newSince(index.builtAt()) >= CHANGE) {
            advise.accept(
                    Need.FULL_BUILD,
                    "the data has drifted: " + percent(now.newSince(index.builtAt()))
                            + " is new since the build, and searches have become dearer");
        }
        boolean hasQueries = now.sampledQueries() >= JobQueries.FEWEST;
        if (tuned.realQueries() && !hasQueries) {
            return; // Stored points would have to stand in, and they are known to be the worse guide.
        }
        if (tuned.curve().rules() == null && now.rested()) {
            advise.accept(Need.TUNE, "the curve is from an earlier release, whose searches did not adapt to the query");
        }
        boolean changed = now.newSince(tuned.sequence()) >= CHANGE || now.points() < (1 - CHANGE) * tuned.points();
        // Tuning again helps only if there is something new to tune on.
        if (now.measured() instanceof Measurement measured
                && measured.fallsShort()
                && (changed || (hasQueries && (!tuned.realQueries() || now.rested())))) {
            advise.accept(
                    Need.TUNE,
                    String.format(
                            Locale.ROOT,
                            "measured recall is %.3f, below the target of %s",
                            measured.recall(),
                            measured.target()));
        }
        if (changed && now.rested()) {
            advise.accept(Need.TUNE, "a quarter or more of the points have changed since the last tuning");
        }
    }

    private static String resized(long builtOn, CollectionStats now) {
        return "the index was built on " + builtOn + " points, and there are " + now.points() + " now";
    }

    private static String percent(double share) {
        return Math.round(100 * share) + "%";
    }
}
