package io.hakes.index.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hakes.index.Metric;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.ValueCounts;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the hits of a search that has {@link HitOptions}, from the answers to plain searches. It does no searching
 * itself, so that the library can drive it in a loop and a gateway without blocking: while {@link #next} gives a step,
 * the caller runs that and passes the answer to {@link #accept}. All steps must see the same points.
 *
 * <p>An approximate search reaches its recall as a mean over its hits, and misses most among the last. So only the
 * front of an answer is trusted, and a search that needs more is repeated to a greater depth. For one thread at a time.
 */
public final class HitSelector {

    /** The share of an approximate answer that is trusted. */
    private static final double TRUSTED = 2 / 3.0;

    private static final int GROWTH = 4;
    private static final int LEAST_DEPTH = 24;

    /** Grouping goes on by excluding full groups, and searches no deeper than this unless it needs as many hits. */
    private static final int DEEPEST_GROUPING = 4096;

    /** A page that lies deeper than this is searched for exactly. */
    private static final int DEEPEST_PAGE = 20_000;

    /** Diverse hits are chosen among this many times as many of the closest, and among no fewer than the next. */
    private static final int POOL_FACTOR = 4;

    private static final int LEAST_POOL = 40;
    private static final int CROWDED_OUT_KEPT = 1000;

    /** One plain search, for k hits after {@link HitOptions#after}. */
    public record Step(int k, @Nullable MetadataFilter filter, boolean exact) {}

    /**
     * A hit of a step.
     *
     * @param key its row key
     * @param groups its values of the key that is grouped by
     */
    public record Candidate(long key, String id, float score, List<Object> groups) {

        private static final Comparator<Candidate> BY_ID =
                Comparator.comparing(hit -> hit.id().getBytes(UTF_8), Arrays::compareUnsigned);

        static final Comparator<Candidate> LOWEST_FIRST =
                Comparator.comparingDouble(Candidate::score).thenComparing(BY_ID);
        static final Comparator<Candidate> HIGHEST_FIRST =
                Comparator.comparingDouble(Candidate::score).reversed().thenComparing(BY_ID);
    }

    private final int k;
    private final @Nullable MetadataFilter filter;
    private final HitOptions options;
    private final @Nullable Metric metric;
    private final Predicate<Candidate> closeEnough;
    private final int wanted;
    private final List<Candidate> pool = new ArrayList<>();

    /** The first candidates that were refused because a group of theirs was full, by row key. */
    private final Map<Long, Candidate> crowdedOut = new HashMap<>();

    /** The ids of the pool, and that of the point that the search starts from. */
    private final Set<String> excluded = new LinkedHashSet<>();

    private final Map<ByteBuffer, Integer> groupSizes = new HashMap<>();
    private final List<Object> fullGroups = new ArrayList<>();
    private @Nullable Step next;

    /**
     * @param metric that of the scores, or null for keyword or fused scores, of which the higher is the better
     * @param ownId that of the point that the search starts from, which is no hit
     * @param closeEnough applies the search's threshold on scores
     */
    public HitSelector(
            int k,
            @Nullable MetadataFilter filter,
            HitOptions options,
            @Nullable Metric metric,
            @Nullable String ownId,
            Predicate<Candidate> closeEnough) {
        this.k = k;
        this.filter = filter;
        this.options = options;
        this.metric = metric;
        this.closeEnough = closeEnough;
        if (ownId != null) {
            excluded.add(ownId);
        }
        long upToPage = (long) k + options.offset();
        wanted = atMostAll(options.diversity() > 0 ? Math.max(LEAST_POOL, POOL_FACTOR * upToPage) : upToPage);
        long depth = isOpenEnded() ? Math.max(LEAST_DEPTH, (long) GROWTH * wanted) : wanted;
        next = new Step(atMostAll(depth + excluded.size()), filter, false);
    }

    public HitOptions options() {
        return options;
    }

    /** Returns how many candidates a full {@link #pool} has. */
    public int poolSize() {
        return wanted;
    }

    /** Returns the search to run, or null once the {@link #pool} is complete. */
    public @Nullable Step next() {
        return next;
    }

    /**
     * Takes the answer to the last step.
     *
     * @param hits closest first
     * @param passedOver how many candidates belonged to earlier pages
     * @param exact whether every match was scored
     */
    public void accept(List<Candidate> hits, long passedOver, boolean exact) {
        Step step = requireNonNull(next);
        boolean exhausted = hits.size() + (exact ? 0 : passedOver) < step.k();
        long trusted = exact || exhausted || !isOpenEnded() ? hits.size() : (long) (TRUSTED * step.k()) - passedOver;
        if (options.after() != null && !exact && !exhausted && trusted < (long) wanted + excluded.size()) {
            next = deeperPage(step, passedOver, hits.size());
            return;
        }
        boolean pastThreshold = false;
        for (int i = 0; i < Math.min(trusted, hits.size()) && pool.size() < wanted && !pastThreshold; i++) {
            pastThreshold = !closeEnough.test(hits.get(i));
            if (!pastThreshold) {
                offer(hits.get(i));
            }
        }
        boolean complete = pool.size() == wanted || pastThreshold || exhausted || options.groupBy() == null;
        next = complete
                ? null
                : withoutFullGroups(step, requireNonNull(options.groupBy()).key());
    }

    /** Returns the candidates that the hits are taken from, closest first. */
    public List<Candidate> pool() {
        return closestFirst(pool.stream());
    }

    /** Returns the pool with the closest candidates that grouping has kept out of it, closest first. */
    public List<Candidate> considered() {
        return closestFirst(Stream.concat(pool.stream(), crowdedOut.values().stream()));
    }

    /**
     * Returns the hits.
     *
     * @param vectors gives the vector of a row key of the pool, or null to leave that row out. It is asked only for
     *     {@link HitOptions#diversity}
     */
    public List<Candidate> hits(LongFunction<float @Nullable []> vectors) {
        List<Candidate> ordered = pool().stream()
                .filter(hit -> options.diversity() == 0 || vectors.apply(hit.key()) != null)
                .toList();
        int count = (int) Math.min(ordered.size(), (long) k + options.offset());
        if (options.diversity() > 0) {
            ordered = MarginalRelevance.select(
                    ordered, key -> requireNonNull(vectors.apply(key)), metric, options.diversity(), count);
        }
        return ordered.subList(Math.min(count, options.offset()), count);
    }

    /** Tells whether it is unknown how deep in the ranking the hits lie. */
    private boolean isOpenEnded() {
        return options.after() != null || options.groupBy() != null;
    }

    /** If every candidate was passed over, nothing is known of where the page starts but that it is deeper. */
    private Step deeperPage(Step step, long passedOver, int found) {
        long depth = Math.max(2L * step.k(), (found == 0 ? GROWTH : 2) * (passedOver + wanted));
        return depth > DEEPEST_PAGE
                ? new Step(atMostAll((long) wanted + excluded.size()), filter, true)
                : new Step((int) depth, filter, false);
    }

    /** Whatever the last step found is in the pool or in a full group, so the next finds other points. */
    private Step withoutFullGroups(Step step, String key) {
        List<MetadataFilter> parts = new ArrayList<>();
        if (filter != null) {
            parts.add(filter instanceof MetadataFilter.Tenant tenant ? tenant.condition() : filter);
        }
        parts.add(new MetadataFilter.Not(new MetadataFilter.In(key, fullGroups)));
        parts.add(new MetadataFilter.Not(new MetadataFilter.IdIn(List.copyOf(excluded))));
        int depth = Math.max(step.k(), (int) Math.min(DEEPEST_GROUPING, 2L * step.k()));
        MetadataFilter all = new MetadataFilter.And(parts);
        // A tenant stays outermost, where the stages look for it.
        return new Step(
                depth,
                filter instanceof MetadataFilter.Tenant tenant ? new MetadataFilter.Tenant(tenant.name(), all) : all,
                false);
    }

    /** A point with several values needs room in the group of each. One with none is a group of its own. */
    private void offer(Candidate hit) {
        if (options.groupBy() == null) {
            if (excluded.add(hit.id())) {
                pool.add(hit);
            }
            return;
        }
        int size = options.groupBy().size();
        Map<ByteBuffer, Object> groups = new LinkedHashMap<>();
        hit.groups().forEach(value -> groups.put(ByteBuffer.wrap(ValueCounts.valueOf(value)), value));
        if (groups.keySet().stream().anyMatch(group -> groupSizes.getOrDefault(group, 0) >= size)) {
            if (crowdedOut.size() < CROWDED_OUT_KEPT && !excluded.contains(hit.id())) {
                crowdedOut.put(hit.key(), hit);
            }
        } else if (excluded.add(hit.id())) {
            pool.add(hit);
            groups.forEach((group, value) -> {
                if (groupSizes.merge(group, 1, Integer::sum) == size) {
                    fullGroups.add(value);
                }
            });
        }
    }

    private List<Candidate> closestFirst(Stream<Candidate> candidates) {
        return candidates
                .sorted(metric == Metric.L2 ? Candidate.LOWEST_FIRST : Candidate.HIGHEST_FIRST)
                .toList();
    }

    private static int atMostAll(long hits) {
        return (int) Math.min(hits, Integer.MAX_VALUE);
    }
}
