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
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * One pass of some searches through both stages: candidates from one replica of each filter group, exact scores from
 * the shards that hold any, and a merge. Refining is as of the filter stage's snapshot, so a concurrent overwrite
 * neither hides nor doubles a point.
 */
final class Round {
    private static final float[] NO_VECTOR = {};

    /** Stands for a group that cannot be reached, where a partial answer is allowed. */
    private static final FilterCall.Found NO_GROUP = new FilterCall.Found(0, List.of(), 0, new int[0]);

    private static final Comparator<StoredPoint> BY_ID =
            Comparator.comparing(hit -> hit.id().codePoints().toArray(), Arrays::compare);
    private static final Comparator<StoredPoint> LOWEST_FIRST =
            Comparator.<StoredPoint>comparingDouble(StoredPoint::score).thenComparing(BY_ID);
    private static final Comparator<StoredPoint> HIGHEST_FIRST =
            Comparator.<StoredPoint>comparingDouble(hit -> -hit.score()).thenComparing(BY_ID);

    private final Stages stages;
    private final Route route;
    private final List<Search> searches;
    private final List<FilterCall.Query> queries = new ArrayList<>();
    private final boolean allowPartial;
    private final long maxBytes;

    /** An answer, and the candidates that it was picked from. */
    record Outcome(Answer answer, Shortlist shortlist) {}

    /**
     * What one shard says.
     *
     * @param positions for each search, where its hits are in {@code hits}; -1 if the shard has none of its candidates
     * @param hits empty if the shard cannot be reached
     */
    private record Ranked(int[] positions, List<List<StoredPoint>> hits) {}

    Round(Stages stages, Route route, List<Search> searches, boolean allowPartial, long maxBytes) {
        this.stages = stages;
        this.route = route;
        this.searches = searches;
        this.allowPartial = allowPartial;
        this.maxBytes = maxBytes;
        for (Search search : searches) {
            Tuning tuning = search.effort().tuning(route, search.k());
            queries.add(new FilterCall.Query(
                    tuning == null ? NO_VECTOR : search.vector(), search.k(), tuning, search.filter()));
        }
    }

    Mono<List<Outcome>> run(int version) {
        long start = System.nanoTime();
        FilterCall.Search call =
                new FilterCall.Search(queries, version, route.shards().size() > 1);
        return askEach(
                        route.groups(),
                        group -> tolerate(stages.call(route.target(group), call), NO_GROUP),
                        found -> refine(found, System.nanoTime() - start))
                .flatMap(Function.identity());
    }

    private Mono<List<Outcome>> refine(List<FilterCall.Found> groups, long filterNanos) {
        long start = System.nanoTime();
        int count = searches.size();
        List<FilterCall.Found> found = new ArrayList<>(groups.size());
        long sequence = 0;
        long codes = 0;
        for (FilterCall.Found group : groups) {
            if (!group.candidates().isEmpty()) {
                found.add(group);
                sequence = Math.max(sequence, group.sequence());
                codes += group.codesScanned();
            }
        }
        List<Shortlist> lists = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            lists.add(Shortlist.of(found, i));
        }
        long at = sequence;
        long codesEach = codes / count;
        return askEach(route.shards(), shard -> rank(shard, lists, at), shards -> {
            long refineNanos = System.nanoTime() - start;
            List<Outcome> outcomes = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                Answer.Work work = new Answer.Work(
                        queries.get(i).tuning(),
                        codesEach,
                        lists.get(i).size(),
                        filterNanos / count,
                        refineNanos / count);
                outcomes.add(new Outcome(merge(shards, i, found.size() < groups.size(), work), lists.get(i)));
            }
            return outcomes;
        });
    }

    private Mono<Ranked> rank(StreamId shard, List<Shortlist> lists, long at) {
        int[] positions = new int[searches.size()];
        List<RefineCall.Query> work = new ArrayList<>();
        for (int i = 0; i < positions.length; i++) {
            Search search = searches.get(i);
            long[] keys = lists.get(i).keysOn(shard.number());
            positions[i] = keys == null || keys.length > 0 ? work.size() : -1;
            if (positions[i] >= 0) {
                work.add(new RefineCall.Query(search.vector(), search.k(), keys, search.include()));
            }
        }
        if (work.isEmpty()) {
            return Mono.just(new Ranked(positions, List.of()));
        }
        RefineCall.Rank call = new RefineCall.Rank(work, at, maxBytes);
        return tolerate(stages.call(route.atLeast(at).target(shard), call), List.of())
                .map(hits -> new Ranked(positions, hits));
    }

    private Answer merge(List<Ranked> shards, int search, boolean groupMissing, Answer.Work work) {
        boolean partial = groupMissing;
        List<StoredPoint> hits = new ArrayList<>();
        for (Ranked shard : shards) {
            int position = shard.positions()[search];
            if (position >= 0 && shard.hits().isEmpty()) {
                partial = true;
            } else if (position >= 0) {
                hits.addAll(shard.hits().get(position));
            }
        }
        if (shards.size() > 1) {
            hits.sort(route.state().settings().metric() == Metric.L2 ? LOWEST_FIRST : HIGHEST_FIRST);
            hits.subList(Math.min(hits.size(), searches.get(search).k()), hits.size())
                    .clear();
        }
        return new Answer(hits, partial, work);
    }

    /** Asks all the workers at once, and combines their answers. The first failure cancels the other calls. */
    @SuppressWarnings("unchecked") // Each element comes from a Mono<T>.
    private static <T, R> Mono<R> askEach(
            List<StreamId> workers, Function<StreamId, Mono<T>> ask, Function<List<T>, R> combine) {
        if (workers.size() == 1) {
            return ask.apply(workers.getFirst()).map(only -> combine.apply(List.of(only)));
        }
        List<Mono<T>> calls = new ArrayList<>(workers.size());
        workers.forEach(worker -> calls.add(ask.apply(worker)));
        return Mono.zip(calls, answers -> combine.apply((List<T>) Arrays.asList(answers)));
    }

    private <T> Mono<T> tolerate(Mono<T> call, T unreachable) {
        return allowPartial ? call.onErrorReturn(ErrorCode.UNAVAILABLE::matches, unreachable) : call;
    }
}
