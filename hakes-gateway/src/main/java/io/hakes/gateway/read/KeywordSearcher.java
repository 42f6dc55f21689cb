package io.hakes.gateway.read;

import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.search.HitOptions;
import io.hakes.index.text.TextStatistics;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Runs keyword searches, which the filter groups rank by BM25. If there are several groups, it first sums their term
 * statistics and has each group score with the sums, so the ranking equals that of a single index.
 */
public final class KeywordSearcher {

    private final StageTransport transport;
    private final long maxBytes;

    public KeywordSearcher(StageTransport transport, LimitProperties limits) {
        this.transport = transport;
        maxBytes = limits.answer().toBytes();
    }

    /** Emits the exact result. Each hit has only its id, its score and its values of the {@code groupBy} key. */
    Mono<SearchResult> search(
            CollectionRoute route,
            String text,
            int k,
            @Nullable MetadataFilter filter,
            HitOptions options,
            boolean allowPartial) {
        String key = options.groupBy() == null ? null : options.groupBy().key();
        Function<@Nullable TextStatistics, FilterCall.SearchKeywords> call = statistics ->
                new FilterCall.SearchKeywords(text, statistics, filter, k, options.after(), key, maxBytes);
        FilterCall.KeywordHits noHits = new FilterCall.KeywordHits(FanOut.UNREACHABLE, List.of());
        return Mono.defer(() -> {
            long start = System.nanoTime();
            Mono<List<FilterCall.KeywordHits>> found = route.groups().size() == 1
                    ? FanOut.askGroups(transport, route, call.apply(null), allowPartial ? noHits : null)
                    : statistics(
                                    route,
                                    new FilterCall.CountTerms(
                                            text,
                                            filter instanceof MetadataFilter.Tenant tenant ? tenant.name() : null),
                                    allowPartial)
                            .flatMap(whole -> FanOut.askGroups(
                                            transport,
                                            route.exactlyAt(whole.sequence()),
                                            call.apply(whole.statistics()),
                                            allowPartial ? noHits : null)
                                    .doOnNext(groups -> groups.forEach(
                                            group -> FanOut.requireSame(group.sequence(), whole.sequence()))))
                            .defaultIfEmpty(List.of(noHits));
            return found.map(groups -> new SearchResult(
                    merge(groups, k),
                    groups.stream()
                            .mapToLong(FilterCall.KeywordHits::sequence)
                            .max()
                            .orElseThrow(),
                    0,
                    groups.contains(noHits),
                    SearchResult.Work.inStages(System.nanoTime() - start, 0),
                    null));
        });
    }

    /** Each group's hits are in order already. */
    private static List<StoredPoint> merge(List<FilterCall.KeywordHits> groups, int k) {
        return groups.size() == 1
                ? groups.getFirst().hits()
                : groups.stream()
                        .flatMap(group -> group.hits().stream())
                        .sorted(SearchRound.HIGHEST_FIRST)
                        .limit(k)
                        .toList();
    }

    /** Emits the sum of the statistics of the groups that respond, or nothing if none does. */
    private Mono<FilterCall.CountedTerms> statistics(
            CollectionRoute route, FilterCall.CountTerms call, boolean allowPartial) {
        FilterCall.CountedTerms none =
                new FilterCall.CountedTerms(FanOut.UNREACHABLE, new TextStatistics(0, 0, new long[0]));
        return FanOut.askGroups(transport, route, call, allowPartial ? none : null)
                .flatMapIterable(groups -> groups)
                .filter(group -> group.sequence() != FanOut.UNREACHABLE)
                .reduce((some, more) -> new FilterCall.CountedTerms(
                        some.sequence(), some.statistics().plus(more.statistics())));
    }
}
