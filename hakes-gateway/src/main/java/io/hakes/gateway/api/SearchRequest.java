package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.json.Embedding;
import io.hakes.gateway.json.FilterJson;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.Texts;
import io.hakes.gateway.read.Answer;
import io.hakes.gateway.read.Search;
import io.hakes.gateway.route.Consistency;
import io.hakes.gateway.route.Limits;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.index.Metric;
import io.hakes.index.metadata.Filter;
import io.hakes.index.refine.LastHit;
import io.hakes.index.search.Effort;
import io.hakes.index.search.HitOptions;
import io.hakes.index.search.HitSelector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The body of a search, and each element of a batch. */
record SearchRequest(
        @Nullable Embedding vector,
        @Nullable PointId id,
        @Nullable Long k,
        @Nullable FilterJson filter,
        @Nullable Double scoreThreshold,
        @Nullable List<@Nullable Part> include,
        @Nullable Double recall,
        @Nullable Boolean exact,
        @Nullable TuningRequest tuning,
        @Nullable Boolean explain,
        @Nullable GroupByRequest groupBy,
        @Nullable Double diversity,
        @Nullable Long offset,
        @Nullable AfterRequest after,
        @Nullable Consistency consistency,
        @Nullable Long minSequence,
        @Nullable Boolean allowPartial)
        implements ReadRequest {
    private static final int DEFAULT_K = 10;

    record GroupByRequest(@Nullable String key, @Nullable Long size) {

        HitOptions.GroupBy check(String prefix, Limits limits) {
            return new HitOptions.GroupBy(
                    Checks.key(prefix + "groupBy.key", key),
                    Checks.between(prefix + "groupBy.size", requireNonNullElse(size, 1L), 1, limits.k()));
        }
    }

    record AfterRequest(@Nullable Double score, @Nullable PointId id) {

        LastHit check(String prefix) {
            float value = Checks.required(prefix + "after.score", score).floatValue();
            if (!Float.isFinite(value)) {
                throw Checks.invalid(prefix + "after.score is " + score + ", which no hit has");
            }
            return new LastHit(value, Checks.required(prefix + "after.id", id).text());
        }
    }

    /** The body of a batch. Its read options are defaults for its searches, which then all share the strictest. */
    record Batch(
            @Nullable List<@Nullable SearchRequest> searches,
            @Nullable Consistency consistency,
            @Nullable Long minSequence,
            @Nullable Boolean allowPartial)
            implements ReadRequest {
        ReadOptions options(List<SearchRequest> each) {
            ReadOptions defaults = options(Boolean.TRUE.equals(allowPartial));
            return each.stream()
                    .map(search -> new ReadOptions(
                            requireNonNullElse(search.consistency, defaults.consistency()),
                            Math.max(search.options(false).minSequence(), defaults.minSequence()),
                            requireNonNullElse(search.allowPartial, defaults.allowPartial())))
                    .reduce(ReadOptions::and)
                    .orElse(defaults);
        }
    }

    /** Checks the rest of the request, given the points that searches by id start from. */
    Search check(String prefix, Settings settings, Map<String, StoredPoint> stored, Checks checks) {
        if ((vector == null) == (id == null)) {
            throw Checks.invalid(prefix + "give exactly one of vector and id");
        }
        int hits = Checks.between(
                prefix + "k",
                requireNonNullElse(k, (long) DEFAULT_K),
                1,
                checks.limits().k());
        Filter parsed = checks.filter(prefix, filter);
        Include parts = Part.include(prefix + "include", include, Part.WITHOUT_VECTOR);
        Effort effort = effort(prefix, settings);
        if (id == null) {
            return new Search(
                    Checks.vector(prefix, requireNonNull(vector).values(), settings), hits, parsed, effort, parts);
        }
        if (stored.get(id.text()) instanceof StoredPoint point) {
            // One more, since the point will most likely find itself.
            return new Search(requireNonNull(point.vector()), hits + 1, parsed, effort, parts);
        }
        throw ErrorCode.POINT_NOT_FOUND.because(
                prefix + "there is no point with id '" + Texts.shorten(id.text()) + "' to search from");
    }

    /** Returns what chooses the hits of a search that has passed {@link #check}, or null if they are the closest. */
    @Nullable
    HitSelector selector(String prefix, Search search, Metric metric, Limits limits) {
        if (groupBy == null && diversity == null && offset == null && after == null) {
            return null;
        }
        if (diversity != null && !(diversity >= 0 && diversity <= 1)) {
            throw Checks.invalid(prefix + "diversity is " + diversity + "; it must be from 0 to 1");
        }
        int hits = search.k() - (id == null ? 0 : 1);
        int skipped = Checks.between(prefix + "offset", requireNonNullElse(offset, 0L), 0, limits.k());
        if ((long) hits + skipped > limits.k()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    prefix + "k and offset add up to more than the limit of " + limits.k() + "; page on with after");
        }
        HitOptions options = new HitOptions(
                skipped,
                after == null ? null : after.check(prefix),
                groupBy == null ? null : groupBy.check(prefix, limits),
                requireNonNullElse(diversity, 0.0));
        return options.equals(HitOptions.NONE)
                ? null
                : new HitSelector(
                        hits,
                        search.filter(),
                        Checks.parsed(prefix, () -> options.check(hits)),
                        metric,
                        id == null ? null : id.text(),
                        hit -> isCloseEnough(hit.score(), metric));
    }

    /** Leaves out the point that the search started from, and hits past the threshold. */
    List<PointView> hits(Answer answer, Metric metric) {
        long most = requireNonNullElse(k, (long) DEFAULT_K);
        List<PointView> hits = new ArrayList<>(answer.hits().size());
        for (StoredPoint hit : answer.hits()) {
            if (hits.size() < most
                    && (id == null || !id.text().equals(hit.id()))
                    && isCloseEnough(hit.score(), metric)) {
                hits.add(PointView.hit(hit));
            }
        }
        return hits;
    }

    /** Compares as floats, so that a score from one answer is a threshold that its own hit passes. */
    private boolean isCloseEnough(float score, Metric metric) {
        return scoreThreshold == null
                || (metric == Metric.L2 ? score <= scoreThreshold.floatValue() : score >= scoreThreshold.floatValue());
    }

    private Effort effort(String prefix, Settings settings) {
        boolean isExact = Boolean.TRUE.equals(exact);
        if (Collections.frequency(List.of(recall != null, isExact, tuning != null), true) > 1) {
            throw Checks.invalid(prefix + "give at most one of recall, exact and tuning");
        }
        if (tuning != null) {
            return new Effort.Given(tuning.check(prefix));
        }
        return isExact
                ? new Effort.Exact()
                : new Effort.Recall(
                        recall == null ? settings.targetRecall() : Checks.recall(prefix + "recall", recall),
                        id != null);
    }
}
