package io.hakes.index.search;

import io.hakes.index.Tuning;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.tune.RecallCurve;
import org.jspecify.annotations.Nullable;

/** How hard one search is to try. */
public sealed interface Effort {
    /** Scores every point. */
    record Exact() implements Effort {}

    /** Uses this tuning as it is. */
    record Given(Tuning tuning) implements Effort {}

    /** Uses a tuning that follows from the shape of the index alone, and errs on the side of recall. */
    record Default() implements Effort {}

    /**
     * Aims at a recall.
     *
     * @param byId whether the query is a stored point, which takes up one hit and one candidate for nothing
     */
    record Recall(double recall, boolean byId) implements Effort {}

    /** Returns the tuning to search with, or null for an exact search, which is all that there is before a build. */
    default @Nullable Tuning tuning(@Nullable IndexProfile index, int k) {
        if (index == null) {
            return null;
        }
        return switch (this) {
            case Exact _ -> null;
            case Given(Tuning tuning) -> tuning;
            case Default _ -> byShape(index, k);
            case Recall(double recall, boolean byId) ->
                index.curve() instanceof RecallCurve curve
                        ? lookUp(curve, recall, k, byId ? 1 : 0)
                        : guess(index, recall, k);
        };
    }

    /** The curve knows nothing of the {@code own} hits that are the query itself, so they come on top. */
    private static @Nullable Tuning lookUp(RecallCurve curve, double recall, int k, int own) {
        Tuning found = curve.step(recall, k - own).map(RecallCurve.Step::tuning).orElse(null);
        return found == null || own == 0
                ? found
                : Tuning.of(found.nprobe(), found.candidates() + own).withEarlyTermination(found.earlyTermination());
    }

    /** For parameters that have not been tuned: generous, and the more so the fewer misses are allowed. */
    private static @Nullable Tuning guess(IndexProfile index, double recall, int k) {
        if (recall >= 1) {
            return null;
        }
        Tuning usual = byShape(index, k);
        double care = Math.max(1, Math.sqrt(0.05 / (1 - recall)));
        return Tuning.of((int) Math.ceil(care * usual.nprobe()), (int) Math.ceil(care * usual.candidates()));
    }

    private static Tuning byShape(IndexProfile index, int k) {
        return DefaultTuning.of(index.partitions(), index.assignments(), index.dimension(), k);
    }
}
