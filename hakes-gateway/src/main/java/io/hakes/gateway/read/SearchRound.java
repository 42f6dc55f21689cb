package io.hakes.gateway.read;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.StreamId;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.Metric;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.search.CandidateSelector;
import io.hakes.index.search.IndexProfile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * One pass of a batch of searches through both stages. It gets candidates from one replica of each filter group, gets
 * exact scores from the shards that hold them, and merges the hits. The shards score at the filter stage's sequence
 * number, so a concurrent overwrite neither hides nor duplicates a point. {@link VectorSearcher} creates an instance
 * for each pass.
 *
 * <p>One call returns a bounded number of candidates. So a round may answer only a prefix of its searches. A single
 * search with more candidates than that has them listed and scored one slice at a time, all at the sequence number of
 * the group's first response.
 */
final class SearchRound {
    private static final float[] NO_VECTOR = {};

    /** Every index that a server builds assigns each vector to at least this many partitions. */
    private static final int ASSIGNMENTS = 2;

    /** The placeholder response of a group that cannot be reached, when a partial result is allowed. */
    private static final FilterCall.Found NO_GROUP =
            new FilterCall.Found(FanOut.UNREACHABLE, List.of(), 1, new int[0], new long[0], new int[0]);

    private static final Comparator<StoredPoint> BY_ID =
            Comparator.comparing(hit -> hit.id().codePoints().toArray(), Arrays::compare);
    private static final Comparator<StoredPoint> LOWEST_FIRST =
            Comparator.<StoredPoint>comparingDouble(StoredPoint::score).thenComparing(BY_ID);
    static final Comparator<StoredPoint> HIGHEST_FIRST =
            Comparator.<StoredPoint>comparingDouble(hit -> -hit.score()).thenComparing(BY_ID);

    private final StageTransport transport;
    private final CollectionRoute route;
    private final List<VectorSearch> searches;
    private final List<FilterCall.Query> queries = new ArrayList<>();
    private final boolean allowPartial;
    private final long maxBytes;

    /**
     * One shard's response.
     *
     * @param positions for each search, where its hits are in {@code hits}; -1 if the shard has none of its candidates
     * @param hits empty if the shard cannot be reached
     */
    private record Ranked(int[] positions, List<RefineCall.Hits> hits) {}

    SearchRound(
            StageTransport transport,
            CollectionRoute route,
            List<VectorSearch> searches,
            boolean allowPartial,
            long maxBytes) {
        this.transport = transport;
        this.route = route;
        this.searches = searches;
        this.allowPartial = allowPartial;
        this.maxBytes = maxBytes;
        IndexProfile index = profile(route);
        for (VectorSearch search : searches) {
            ScanPlan plan = search.effort().plan(index, search.k());
            queries.add(new FilterCall.Query(
                    plan == null ? NO_VECTOR : search.vector(), search.k(), plan, search.filter()));
        }
    }

    /** Emits the results of a prefix of the searches, which includes at least the first. */
    Mono<List<SearchResult>> run(int version) {
        long start = System.nanoTime();
        FilterCall.Search call =
                new FilterCall.Search(queries, version, route.shards().size() > 1, CandidateSelector.LIMIT);
        return FanOut.askGroups(transport, route, call, allowPartial ? NO_GROUP : null)
                .flatMap(found -> refine(found, System.nanoTime() - start));
    }

    private static @Nullable IndexProfile profile(CollectionRoute route) {
        BuiltIndex index = route.generation().index();
        return index == null
                ? null
                : new IndexProfile(
                        route.state().settings().dimension(),
                        index.partitions(),
                        ASSIGNMENTS,
                        index.tuned().map(TuningResult::curve).orElse(null));
    }

    private Mono<List<SearchResult>> refine(List<FilterCall.Found> groups, long filterNanos) {
        List<FilterCall.Found> found = new ArrayList<>(groups.size());
        int count = searches.size();
        long sequence = 0;
        boolean sliced = false;
        for (FilterCall.Found group : groups) {
            if (!group.candidates().isEmpty()) {
                found.add(group);
                count = Math.min(count, group.candidates().size());
                sequence = Math.max(sequence, group.sequence());
                sliced |= group.slices() > 1;
            }
        }
        List<MergedCandidates> lists = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            lists.add(MergedCandidates.of(found, i));
        }
        Mono<List<SearchResult>> results = score(lists, sequence, found.size() < groups.size(), filterNanos);
        return sliced ? results.flatMap(first -> addSlices(groups, first.getFirst())) : results;
    }

    /** Asks the shards to score the candidates. {@code lists} has one entry for each search that is answered. */
    private Mono<List<SearchResult>> score(
            List<MergedCandidates> lists, long at, boolean groupMissing, long filterNanos) {
        long start = System.nanoTime();
        int count = lists.size();
        return FanOut.each(route.shards(), shard -> rank(shard, lists, at)).map(shards -> {
            long refineNanos = System.nanoTime() - start;
            List<SearchResult> results = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                SearchResult.Work work = new SearchResult.Work(
                        queries.get(i).plan(),
                        lists.get(i).codesScanned(),
                        lists.get(i).size(),
                        filterNanos / count,
                        refineNanos / count);
                results.add(merge(shards, i, lists.get(i), at, groupMissing, work));
            }
            return results;
        });
    }

    /** Scores the remaining slices of the first search one at a time, and keeps only the best hits after each. */
    private Mono<List<SearchResult>> addSlices(List<FilterCall.Found> groups, SearchResult first) {
        return Flux.range(0, groups.size())
                .concatMap(group -> Flux.range(1, groups.get(group).slices() - 1)
                        .concatMap(slice -> scoreSlice(route.groups().get(group), groups.get(group), slice)))
                .reduce(first, (best, slice) -> {
                    List<StoredPoint> hits = new ArrayList<>(best.hits());
                    hits.addAll(slice.hits());
                    keepBest(hits, 0);
                    return new SearchResult(
                            hits,
                            best.sequence(),
                            best.skipped() + slice.skipped(),
                            best.partial() || slice.partial(),
                            slice.work().after(best.work()),
                            null);
                })
                .map(List::of);
    }

    private Mono<SearchResult> scoreSlice(StreamId group, FilterCall.Found found, int slice) {
        long start = System.nanoTime();
        long at = found.sequence();
        FilterCall.Slice call = new FilterCall.Slice(
                requireNonNull(searches.getFirst().filter()),
                at,
                slice,
                found.slices(),
                route.shards().size() > 1);
        Mono<List<FilterCall.Rows>> rows =
                transport.call(route.atLeast(at).target(group), call).map(List::of);
        return orIfUnreachable(rows, List.of())
                .flatMap(listed -> score(
                        List.of(new MergedCandidates(listed, false, false, 0, 0)),
                        at,
                        listed.isEmpty(),
                        System.nanoTime() - start))
                .map(List::getFirst);
    }

    private Mono<Ranked> rank(StreamId shard, List<MergedCandidates> lists, long at) {
        int[] positions = new int[lists.size()];
        List<RefineCall.Query> work = new ArrayList<>();
        for (int i = 0; i < positions.length; i++) {
            VectorSearch search = searches.get(i);
            long[] keys = lists.get(i).keysOn(shard.number());
            positions[i] = keys == null || keys.length > 0 ? work.size() : -1;
            if (positions[i] >= 0) {
                work.add(
                        new RefineCall.Query(search.vector(), search.listed(), keys, search.include(), search.after()));
            }
        }
        if (work.isEmpty()) {
            return Mono.just(new Ranked(positions, List.of()));
        }
        RefineCall.Rank call = new RefineCall.Rank(work, at, maxBytes);
        return orIfUnreachable(transport.call(route.atLeast(at).target(shard), call), List.of())
                .map(hits -> new Ranked(positions, hits));
    }

    private SearchResult merge(
            List<Ranked> shards,
            int search,
            MergedCandidates list,
            long at,
            boolean groupMissing,
            SearchResult.Work work) {
        long passedOver = 0;
        boolean partial = groupMissing;
        List<StoredPoint> hits = new ArrayList<>();
        for (Ranked shard : shards) {
            int position = shard.positions()[search];
            if (position >= 0 && shard.hits().isEmpty()) {
                partial = true;
            } else if (position >= 0) {
                hits.addAll(shard.hits().get(position).points());
                passedOver += shard.hits().get(position).passedOver();
            }
        }
        if (shards.size() > 1) {
            keepBest(hits, search);
        }
        return new SearchResult(
                hits,
                at,
                passedOver,
                partial,
                work,
                list.widened(hits.subList(
                        0, Math.min(hits.size(), searches.get(search).k()))));
    }

    private void keepBest(List<StoredPoint> hits, int search) {
        hits.sort(route.state().settings().metric() == Metric.L2 ? LOWEST_FIRST : HIGHEST_FIRST);
        hits.subList(Math.min(hits.size(), searches.get(search).listed()), hits.size())
                .clear();
    }

    private <T> Mono<T> orIfUnreachable(Mono<T> call, T unreachable) {
        return allowPartial ? call.onErrorReturn(ErrorCode.UNAVAILABLE::matches, unreachable) : call;
    }
}
