package io.hakes.gateway.read;

import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.Tuning;
import io.hakes.index.search.Effort;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Runs vector searches through the paper's two stages, filter and refine. It has no mutable state.
 *
 * <p>Most searches take one {@link SearchRound}. A search that turns out to have too few candidates gets a second,
 * wider round. The searches of a batch whose candidates did not fit in one round get further rounds.
 */
public final class VectorSearcher {
    /** Searches that share one call to each worker. */
    private static final int CHUNK = 32;

    private static final int CHUNKS_AT_ONCE = Math.max(2, Runtime.getRuntime().availableProcessors());

    private final StageTransport transport;
    private final long maxBytes;

    public VectorSearcher(StageTransport transport, LimitProperties limits) {
        this.transport = transport;
        maxBytes = limits.answer().toBytes();
    }

    public Mono<List<SearchResult>> search(CollectionRoute route, List<VectorSearch> searches, boolean allowPartial) {
        return search(route, FilterCall.Search.ACTIVE, searches, allowPartial);
    }

    /** Searches with a stored version of the search parameters, active or not. */
    public Mono<List<SearchResult>> search(
            CollectionRoute route, int version, List<VectorSearch> searches, boolean allowPartial) {
        // Each shard enforces the limit on a response's size, but several shards or chunks together may exceed it.
        AtomicLong bytes = new AtomicLong();
        Function<List<VectorSearch>, Mono<List<SearchResult>>> limited =
                chunk -> searchChunk(route, version, chunk, allowPartial, bytes);
        return !searches.isEmpty() && searches.size() <= CHUNK
                ? limited.apply(searches)
                : Flux.fromIterable(searches)
                        .buffer(CHUNK)
                        .flatMapSequential(limited, CHUNKS_AT_ONCE)
                        .flatMapIterable(results -> results)
                        .collectList();
    }

    private Mono<List<SearchResult>> searchChunk(
            CollectionRoute route, int version, List<VectorSearch> searches, boolean allowPartial, AtomicLong bytes) {
        return searchPrefix(route, version, searches, allowPartial).flatMap(first -> {
            for (SearchResult result : first) {
                StoredPoint.checkAnswerSize(bytes.addAndGet(result.bytes()), maxBytes);
            }
            if (first.size() == searches.size()) {
                return Mono.just(first);
            }
            return searchChunk(route, version, searches.subList(first.size(), searches.size()), allowPartial, bytes)
                    .map(rest -> Stream.concat(first.stream(), rest.stream()).toList());
        });
    }

    /** Answers as many of the searches as fit in one round, which is at least the first. */
    private Mono<List<SearchResult>> searchPrefix(
            CollectionRoute route, int version, List<VectorSearch> searches, boolean allowPartial) {
        return new SearchRound(transport, route, searches, allowPartial, maxBytes)
                .run(version)
                .flatMap(results -> {
                    for (SearchResult result : results) {
                        if (result.wider() != null) {
                            return Flux.range(0, results.size())
                                    .concatMap(
                                            i -> widen(route, version, searches.get(i), results.get(i), allowPartial))
                                    .collectList();
                        }
                    }
                    return Mono.just(results);
                });
    }

    /** Emits the first result, or that of a wider search if the first had too few candidates. */
    private Mono<SearchResult> widen(
            CollectionRoute route, int version, VectorSearch search, SearchResult first, boolean allowPartial) {
        if (!(first.wider() instanceof Tuning wider)) {
            return Mono.just(first);
        }
        Effort more = new Effort.Given(wider);
        return searchPrefix(
                        route,
                        version,
                        List.of(new VectorSearch(
                                search.vector(),
                                search.k(),
                                search.filter(),
                                more,
                                search.include(),
                                search.after(),
                                search.listed())),
                        allowPartial)
                .map(List::getFirst)
                .map(again -> again.after(first));
    }
}
