package io.hakes.index.search;

import io.hakes.index.Tuning;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.tune.RecallCurve;
import org.jspecify.annotations.Nullable;

/** How hard one search is to try. */
public sealed interface Effort {
    /** Scores every point. */
    record Exact() implements Effort {}

    /** Uses this tuning as it is. */
    record Given(Tuning tuning) implements Effort {}

    /** Starts from a tuning that follows from the shape of the index alone, and errs on the side of recall. */
    record Default() implements Effort {}

    /**
     * Aims at a recall.
     *
     * @param byId whether the query is a stored point, which takes up one hit and one candidate for nothing
     */
    record Recall(double recall, boolean byId) implements Effort {}

    /** Returns the plan to search with, or null for an exact search, which is all that there is before a build. */
    default @Nullable ScanPlan plan(@Nullable IndexProfile index, int k) {
        if (index == null) {
            return null;
        }
        return switch (this) {
            case Exact _ -> null;
            case Given(Tuning tuning) -> ScanPlan.fixed(tuning);
            case Default _ -> ScanPlan.fixed(byShape(index, k)).adaptive();
            case Recall(double recall, boolean byId) ->
                index.curve() instanceof RecallCurve curve
                        ? lookUp(curve, recall, k, byId ? 1 : 0)
                        : guess(index, recall, k);
        };
    }

    /** The curve knows nothing of the {@code own} hits that are the query itself, so they come on top. */
    private static @Nullable ScanPlan lookUp(RecallCurve curve, double recall, int k, int own) {
        ScanPlan found = curve.step(recall, k - own).map(RecallCurve.Step::plan).orElse(null);
        if (found == null || own == 0) {
            return found;
        }
        Tuning was = found.tuning();
        return new ScanPlan(
                Tuning.of(was.nprobe(), was.candidates() + own).withEarlyTermination(was.earlyTermination()),
                found.rule());
    }

    /** For parameters that have not been tuned: generous, and the more so the fewer misses are allowed. */
    private static @Nullable ScanPlan guess(IndexProfile index, double recall, int k) {
        if (recall >= 1) {
            return null;
        }
        Tuning usual = byShape(index, k);
        double care = Math.max(1, Math.sqrt(0.05 / (1 - recall)));
        Tuning least = Tuning.of((int) Math.ceil(care * usual.nprobe()), (int) Math.ceil(care * usual.candidates()));
        return ScanPlan.fixed(least).adaptive();
    }

    private static Tuning byShape(IndexProfile index, int k) {
        return DefaultTuning.of(index.partitions(), index.assignments(), index.dimension(), k);
    }
}
