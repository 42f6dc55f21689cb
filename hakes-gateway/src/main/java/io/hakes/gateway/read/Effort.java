package io.hakes.gateway.read;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.Tuned;
import io.hakes.gateway.route.Route;
import io.hakes.index.Tuning;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.tune.RecallCurve;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How hard one search is to try. */
public sealed interface Effort {
    /** Scores every point. */
    record Exact() implements Effort {}

    /** Uses this tuning as it is. */
    record Given(Tuning tuning) implements Effort {}

    /**
     * Aims at a recall; at the collection's target if null.
     *
     * @param byId whether the query is a stored point, which takes up one hit and one candidate for nothing
     */
    record Recall(@Nullable Double recall, boolean byId) implements Effort {}

    /** Returns the tuning to search a generation with, or null for an exact search. */
    default @Nullable Tuning tuning(Route route, int k) {
        BuiltIndex index = route.generation().index();
        if (index == null) {
            return null;
        }
        Settings settings = route.state().settings();
        return switch (this) {
            case Exact _ -> null;
            case Given(Tuning tuning) -> tuning;
            case Recall(Double asked, boolean byId) -> {
                double recall = requireNonNullElse(asked, settings.targetRecall());
                Optional<Tuned> tuned = index.tuned();
                yield tuned.isPresent()
                        ? lookUp(tuned.get().curve(), recall, k, byId ? 1 : 0)
                        : guess(index, settings.dimension(), recall, k);
            }
        };
    }

    /** The curve knows nothing of the {@code own} hits that are the query itself, so they come on top. */
    private static @Nullable Tuning lookUp(RecallCurve curve, double recall, int k, int own) {
        return curve.step(recall, k - own)
                .map(RecallCurve.Step::tuning)
                .map(found -> Tuning.of(found.nprobe(), found.candidates() + own)
                        .withEarlyTermination(found.earlyTermination()))
                .orElse(null);
    }

    /** For parameters that have not been tuned: generous, and the more so the fewer misses are allowed. */
    private static @Nullable Tuning guess(BuiltIndex index, int dimension, double recall, int k) {
        if (recall >= 1) {
            return null;
        }
        Tuning usual = DefaultTuning.of(index.partitions(), BuildPlan.ASSIGNMENTS, dimension, k);
        double care = Math.max(1, Math.sqrt(0.05 / (1 - recall)));
        return Tuning.of((int) Math.ceil(care * usual.nprobe()), (int) Math.ceil(care * usual.candidates()));
    }
}
