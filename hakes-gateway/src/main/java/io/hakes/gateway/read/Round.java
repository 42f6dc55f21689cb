package io.hakes.gateway.read;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.Stages;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.Route;
import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * One pass of some searches through both stages: candidates from one replica of each filter group, exact scores from
 * the shards that hold any, and a merge. Refining is as of the filter stage's snapshot, so a concurrent overwrite
 * neither hides nor doubles a point.
 */
final class Round {
    private static final float[] NO_VECTOR = {};

    private final Stages stages;
    private final Route route;
    private final List<Search> searches;
    private final List<FilterCall.Query> queries;
    private final boolean allowPartial;
    private final long maxBytes;

    /** The searches that went without a worker. */
    private final Set<Integer> partial = ConcurrentHashMap.newKeySet();

    /** An answer, and the candidates that it was picked from. */
    record Outcome(Answer answer, Shortlist shortlist) {}

    Round(Stages stages, Route route, List<Search> searches, boolean allowPartial, long maxBytes) {
        this.stages = stages;
        this.route = route;
        this.searches = searches;
        this.allowPartial = allowPartial;
        this.maxBytes = maxBytes;
        queries = searches.stream()
                .map(search -> {
                    Tuning tuning = search.effort().tuning(route, search.k());
                    return new FilterCall.Query(
                            tuning == null ? NO_VECTOR : search.vector(), search.k(), tuning, search.filter());
                })
                .toList();
    }

    Mono<List<Outcome>> run(int version) {
        long start = System.nanoTime();
        FilterCall.Search call =
                new FilterCall.Search(queries, version, route.shards().size() > 1);
        return askEach(
                        route.groups(),
                        group -> tolerate(
                                stages.call(route.target(group), call),
                                IntStream.range(0, searches.size()).boxed()))
                .flatMap(found -> refine(found, System.nanoTime() - start));
    }

    private Mono<List<Outcome>> refine(List<FilterCall.Found> found, long filterNanos) {
        long start = System.nanoTime();
        int count = searches.size();
        long at = found.stream().mapToLong(FilterCall.Found::sequence).max().orElse(0);
        long codes = found.stream().mapToLong(FilterCall.Found::codesScanned).sum();
        List<Shortlist> lists =
                IntStream.range(0, count).mapToObj(i -> Shortlist.of(found, i)).toList();
        return askEach(route.shards(), shard -> rank(shard, lists, at)).map(shards -> {
            long refineNanos = System.nanoTime() - start;
            List<Outcome> outcomes = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                Answer.Work work = new Answer.Work(
                        queries.get(i).tuning(),
                        codes / count,
                        lists.get(i).size(),
                        filterNanos / count,
                        refineNanos / count);
                outcomes.add(new Outcome(new Answer(merge(shards, i), partial.contains(i), work), lists.get(i)));
            }
            return outcomes;
        });
    }

    /** Emits one shard's hits by search, or nothing if it holds no candidate. */
    private Mono<Map<Integer, List<StoredPoint>>> rank(StreamId shard, List<Shortlist> lists, long at) {
        List<Integer> asked = new ArrayList<>();
        List<RefineCall.Query> work = new ArrayList<>();
        for (int i = 0; i < searches.size(); i++) {
            Search search = searches.get(i);
            long[] keys = lists.get(i).keysOn(shard.number());
            if (keys == null || keys.length > 0) {
                asked.add(i);
                work.add(new RefineCall.Query(search.vector(), search.k(), keys, search.include()));
            }
        }
        if (asked.isEmpty()) {
            return Mono.empty();
        }
        return tolerate(
                        stages.call(route.atLeast(at).target(shard), new RefineCall.Rank(work, at, maxBytes)),
                        asked.stream())
                .map(hits -> IntStream.range(0, asked.size()).boxed().collect(Collectors.toMap(asked::get, hits::get)));
    }

    private List<StoredPoint> merge(List<Map<Integer, List<StoredPoint>>> shards, int search) {
        if (shards.size() == 1) {
            return shards.getFirst().getOrDefault(search, List.of());
        }
        Metric metric = route.state().settings().metric();
        return shards.stream()
                .flatMap(shard -> shard.getOrDefault(search, List.of()).stream())
                .sorted(Comparator.<StoredPoint>comparingDouble(hit -> metric == Metric.L2 ? hit.score() : -hit.score())
                        .thenComparing(hit -> hit.id().codePoints().toArray(), Arrays::compare))
                .limit(searches.get(search).k())
                .toList();
    }

    /** Emits the answers that there are, in any order. One worker needs none of the machinery for merging. */
    private static <T> Mono<List<T>> askEach(List<StreamId> workers, Function<StreamId, Mono<T>> ask) {
        return workers.size() == 1
                ? ask.apply(workers.getFirst()).map(List::of).defaultIfEmpty(List.of())
                : Flux.fromIterable(workers).flatMap(ask).collectList();
    }

    private <T> Mono<T> tolerate(Mono<T> call, Stream<Integer> affected) {
        return allowPartial
                ? call.onErrorResume(
                        ErrorCode.UNAVAILABLE::matches, _ -> Mono.fromRunnable(() -> affected.forEach(partial::add)))
                : call;
    }
}
