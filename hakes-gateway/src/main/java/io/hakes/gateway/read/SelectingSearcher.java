package io.hakes.gateway.read;

import static java.util.Objects.requireNonNull;

import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.Metric;
import io.hakes.index.search.Effort;
import io.hakes.index.search.Fusion;
import io.hakes.index.search.HitOptions;
import io.hakes.index.search.HitSelector;
import io.hakes.index.search.HitSelector.Candidate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Runs the searches that need more than a plain vector search: keyword searches, hybrid searches, and those with
 * {@link HitOptions} such as grouping or diversity.
 *
 * <p>It runs the simple searches, by vector or by keywords, that a {@link HitSelector} asks for, all at the sequence
 * number of the first. These return only ids, scores and any values to group by. The hits that the selector chooses are
 * then fetched in full.
 */
public final class SelectingSearcher {

    /** Each side of a hybrid search lists up to this many hits from its candidates, so that the two lists overlap. */
    private static final int FUSED_DEPTH = 100;

    private final VectorSearcher searcher;
    private final KeywordSearcher keywords;
    private final CollectionReader reader;

    /** Runs one plain search, by vector or by keywords. */
    @FunctionalInterface
    private interface Side {
        Mono<SearchResult> search(CollectionRoute route, HitSelector.Step step);
    }

    public SelectingSearcher(VectorSearcher searcher, KeywordSearcher keywords, CollectionReader reader) {
        this.searcher = searcher;
        this.keywords = keywords;
        this.reader = reader;
    }

    public Mono<SearchResult> search(CollectionRoute route, SearchQuery query, boolean allowPartial) {
        if (query.vector() != null && query.text() != null) {
            return hybrid(route, query, allowPartial);
        }
        Metric metric = query.text() == null ? route.state().settings().metric() : null;
        HitSelector selector = selector(query, query.k(), query.options(), metric);
        Side side =
                metric == null ? keywordSide(query, allowPartial) : vectorSide(query, Integer.MAX_VALUE, allowPartial);
        return fillPool(route, side, selector).flatMap(steps -> fetchHits(route, query, selector, steps, allowPartial));
    }

    private Mono<SearchResult> hybrid(CollectionRoute route, SearchQuery query, boolean allowPartial) {
        HitSelector fused = selector(query, query.k(), query.options(), null);
        HitOptions.GroupBy groupBy = query.options().groupBy();
        int depth = Math.max(FUSED_DEPTH, fused.poolSize());
        HitOptions perSide = new HitOptions(0, null, groupBy, 0);
        HitSelector byVector =
                selector(query, depth, perSide, route.state().settings().metric());
        HitSelector byKeyword = selector(query, depth, perSide, null);
        // The scan is planned only for the hits that are needed. Its other candidates fill the list at no extra cost.
        int needed = fused.poolSize() + (query.ownId() == null ? 0 : 1);
        Side vector = vectorSide(query, groupBy == null ? needed : Integer.MAX_VALUE, allowPartial);
        return fillPool(route, vector, byVector)
                .flatMap(first -> fillPoolAfter(first, route, keywordSide(query, allowPartial), byKeyword))
                .flatMap(steps -> {
                    // Fuse every hit that was considered: a group's best hit overall need not be its best on either
                    // side.
                    List<Candidate> close = byVector.considered();
                    List<Candidate> matching = byKeyword.considered();
                    List<Candidate> ranked = query.fusion()
                            .fuse(
                                    new Fusion.Side(
                                            close,
                                            close.isEmpty()
                                                    ? 0
                                                    : close.getLast().score()),
                                    new Fusion.Side(
                                            matching,
                                            byKeyword.pool().size() < depth
                                                    ? 0
                                                    : matching.getLast().score()));
                    fused.accept(ranked, 0, true);
                    return fetchHits(route, query, fused, steps, allowPartial)
                            .map(answer -> answer.withHybridScores(scores(close), scores(matching)));
                });
    }

    /** A null metric means that the scores are not vector scores, so the score threshold does not apply. */
    private static HitSelector selector(SearchQuery query, int k, HitOptions options, @Nullable Metric metric) {
        return new HitSelector(
                k, query.filter(), options, metric, query.ownId(), metric == null ? _ -> true : query.closeEnough());
    }

    /** The recall target applies only to the first {@code assured} hits of each step. */
    private Side vectorSide(SearchQuery query, int assured, boolean allowPartial) {
        VectorSearch asked = requireNonNull(query.vector());
        HitOptions options = query.options();
        Include include = options.groupBy() instanceof HitOptions.GroupBy groupBy
                ? Include.valuesAt(groupBy.key())
                : Include.NOTHING;
        return (route, step) -> {
            Effort effort = step.exact() ? new Effort.Exact() : asked.effort();
            VectorSearch plain = new VectorSearch(
                    asked.vector(),
                    Math.min(assured, step.k()),
                    step.filter(),
                    effort,
                    include,
                    options.after(),
                    step.k());
            return searcher.search(route, List.of(plain), allowPartial).map(List::getFirst);
        };
    }

    private Side keywordSide(SearchQuery query, boolean allowPartial) {
        return (route, step) -> keywords.search(
                route, requireNonNull(query.text()), step.k(), step.filter(), query.options(), allowPartial);
    }

    /** Runs the searches that a selector asks for, and emits their combined work. */
    private static Mono<SearchResult> fillPool(CollectionRoute route, Side side, HitSelector selector) {
        return step(route, side, selector).flatMap(first -> fillPoolAfter(first, route, side, selector));
    }

    private static Mono<SearchResult> fillPoolAfter(
            SearchResult first, CollectionRoute route, Side side, HitSelector selector) {
        return Mono.just(first)
                .expand(earlier -> selector.next() == null
                        ? Mono.empty()
                        : step(route.exactlyAt(earlier.sequence()), side, selector)
                                .map(later -> {
                                    FanOut.requireSame(later.sequence(), earlier.sequence());
                                    return summary(earlier, List.of(), later.partial(), later.work());
                                }))
                .last();
    }

    private static Mono<SearchResult> step(CollectionRoute route, Side side, HitSelector selector) {
        HitOptions.GroupBy groupBy = selector.options().groupBy();
        return side.search(route, requireNonNull(selector.next())).doOnNext(answer -> {
            List<Candidate> hits = answer.hits().stream()
                    .map(hit -> new Candidate(
                            hit.key(),
                            hit.id(),
                            hit.score(),
                            groupBy == null
                                    ? List.of()
                                    : requireNonNull(hit.metadata()).valuesAt(groupBy.key())))
                    .toList();
            selector.accept(hits, answer.skipped(), answer.work().plan() == null);
        });
    }

    private Mono<SearchResult> fetchHits(
            CollectionRoute route, SearchQuery query, HitSelector selector, SearchResult steps, boolean allowPartial) {
        long start = System.nanoTime();
        CollectionRoute caughtUp = route.atLeast(steps.sequence());
        List<Candidate> pool = selector.options().diversity() == 0 ? List.of() : selector.pool();
        Mono<Map<Long, StoredPoint>> vectors = pool.isEmpty()
                ? Mono.just(Map.of())
                : reader.byKey(caughtUp, keys(pool), Include.VECTOR, allowPartial)
                        .publishOn(Schedulers.boundedElastic());
        return vectors.flatMap(known -> {
            List<Candidate> chosen =
                    selector.hits(key -> known.get(key) instanceof StoredPoint point ? point.vector() : null);
            return reader.byKey(caughtUp, keys(chosen), query.include(), allowPartial)
                    .map(found -> {
                        List<StoredPoint> hits = chosen.stream()
                                .flatMap(hit -> Stream.ofNullable(found.get(hit.key()))
                                        .map(point -> point.withScore(hit.score())))
                                .toList();
                        boolean partial = known.size() < pool.size() || hits.size() < chosen.size();
                        return summary(steps, hits, partial, SearchResult.Work.inStages(0, System.nanoTime() - start));
                    });
        });
    }

    private static SearchResult summary(
            SearchResult earlier, List<StoredPoint> hits, boolean partial, SearchResult.Work more) {
        return new SearchResult(
                hits, earlier.sequence(), 0, earlier.partial() || partial, more.after(earlier.work()), null);
    }

    private static Map<Long, Float> scores(List<Candidate> side) {
        return side.stream().collect(Collectors.toMap(Candidate::key, Candidate::score));
    }

    private static long[] keys(List<Candidate> candidates) {
        return candidates.stream().mapToLong(Candidate::key).toArray();
    }
}
