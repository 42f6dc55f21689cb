package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.http.Caller;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.admission.AdmissionControl;
import io.hakes.gateway.embed.Embedders;
import io.hakes.gateway.health.TrafficRecorder;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.read.SearchMeters;
import io.hakes.gateway.read.SearchQuery;
import io.hakes.gateway.read.SearchResult;
import io.hakes.gateway.read.SelectingSearcher;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.gateway.read.VectorSearcher;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.ReadOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The REST routes for searches by vector, by keywords or by both, singly or in a batch. */
@RestController
@RequestMapping("/v1/collections/{name}/search")
final class SearchController {
    /** How many searches of a batch run at once, unless all of them are plain. */
    private static final int SEARCHES_AT_ONCE = 4;

    private final CollectionRouter router;
    private final VectorSearcher searcher;
    private final SelectingSearcher selecting;
    private final Embedders embedders;
    private final CollectionReader reader;
    private final RequestChecks checks;
    private final QuerySamples samples;
    private final SearchMeters meters;
    private final TrafficRecorder traffic;

    record Hits(
            List<PointView> hits,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean partial,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Explanation explanation) {}

    record Results(
            List<Hits> results,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean partial) {}

    SearchController(
            CollectionRouter router,
            VectorSearcher searcher,
            SelectingSearcher selecting,
            Embedders embedders,
            CollectionReader reader,
            RequestChecks checks,
            QuerySamples samples,
            SearchMeters meters,
            TrafficRecorder traffic) {
        this.router = router;
        this.searcher = searcher;
        this.selecting = selecting;
        this.embedders = embedders;
        this.reader = reader;
        this.checks = checks;
        this.samples = samples;
        this.meters = meters;
        this.traffic = traffic;
    }

    @PostMapping
    Mono<Hits> search(@PathVariable String name, @RequestBody SearchRequest request) {
        ReadOptions options = request.options(Boolean.TRUE.equals(request.allowPartial()));
        return Caller.with(caller -> search(caller, name, null, options, List.of(request), _ -> ""))
                .map(List::getFirst);
    }

    @PostMapping("/batch")
    Mono<Results> searchBatch(@PathVariable String name, @RequestBody SearchRequest.Batch batch) {
        List<SearchRequest> requests = RequestChecks.list("searches", batch.searches());
        ReadOptions options = batch.options(requests);
        return Caller.with(caller -> {
                    caller.charge(Math.max(0, requests.size() - 1));
                    return search(caller, name, batch.tenant(), options, requests, i -> "searches[" + i + "]: ");
                })
                .map(results -> new Results(results, results.stream().anyMatch(Hits::partial)));
    }

    private Mono<List<Hits>> search(
            Caller caller,
            String name,
            @Nullable PointId sharedTenant,
            ReadOptions options,
            List<SearchRequest> requests,
            IntFunction<String> prefix) {
        long start = System.nanoTime();
        // The embedded texts by collection id, so that a retry on the same collection does not embed them again.
        Map<String, float[][]> embedded = new HashMap<>();
        return router.read(name, options, route -> {
            List<TenantScope> scopes = new ArrayList<>(requests.size());
            List<String> ids = new ArrayList<>();
            for (SearchRequest request : requests) {
                scopes.add(TenantScope.of(
                        caller, request.tenant() == null ? sharedTenant : request.tenant(), route.state()));
                if (request.id() != null) {
                    ids.add(scopes.getLast().storedId(request.id().text()));
                }
            }
            Function<Map<String, StoredPoint>, Mono<List<Hits>>> search =
                    stored -> withEmbeddings(route.state(), requests, prefix, embedded, vectors -> {
                        List<SearchQuery> queries = new ArrayList<>(requests.size());
                        for (int i = 0; i < requests.size(); i++) {
                            queries.add(requests.get(i)
                                    .check(prefix.apply(i), route.state(), scopes.get(i), stored, vectors[i], checks));
                        }
                        return answer(route, queries, options.allowPartial())
                                .flatMap(results -> present(route, requests, scopes, queries, results));
                    });
            Mono<List<Hits>> hits = ids.isEmpty()
                    ? search.apply(Map.of())
                    : reader.get(route, ids, Include.VECTOR).flatMap(search);
            return hits.doOnNext(_ -> traffic.recordSearches(route.state(), requests.size(), start));
        });
    }

    /** Calls {@code then} with a vector for each search whose text has to be embedded, and null for the others. */
    private Mono<List<Hits>> withEmbeddings(
            CollectionState state,
            List<SearchRequest> requests,
            IntFunction<String> prefix,
            Map<String, float[][]> known,
            Function<float[][], Mono<List<Hits>>> then) {
        List<Integer> needed = new ArrayList<>();
        for (int i = 0; i < requests.size(); i++) {
            if (requests.get(i).text() != null && requests.get(i).embedsText(prefix.apply(i), state)) {
                needed.add(i);
            }
        }
        float[][] vectors = known.getOrDefault(state.id(), new float[requests.size()][]);
        if (needed.isEmpty() || known.containsKey(state.id())) {
            return then.apply(vectors);
        }
        List<String> texts =
                needed.stream().map(i -> requireNonNull(requests.get(i).text())).toList();
        return embedders
                .embedQueries(state.settings(), texts, i -> prefix.apply(needed.get(i)))
                .flatMap(made -> {
                    IntStream.range(0, needed.size()).forEach(i -> vectors[needed.get(i)] = made.get(i));
                    known.put(state.id(), vectors);
                    return then.apply(vectors);
                });
    }

    /** If all the searches are plain, they share their calls to the workers. Otherwise each runs separately. */
    private Mono<List<SearchResult>> answer(CollectionRoute route, List<SearchQuery> queries, boolean allowPartial) {
        List<VectorSearch> plain = new ArrayList<>(queries.size());
        for (SearchQuery query : queries) {
            if (query.isPlain()) {
                plain.add(requireNonNull(query.vector()));
            }
        }
        if (plain.size() == queries.size()) {
            return searcher.search(route, plain, allowPartial);
        }
        AtomicLong bytes = new AtomicLong();
        return Flux.fromIterable(queries)
                .flatMapSequential(
                        query -> query.isPlain()
                                ? answer(route, List.of(query), allowPartial).map(List::getFirst)
                                : selecting.search(route, query, allowPartial),
                        SEARCHES_AT_ONCE)
                .doOnNext(result -> StoredPoint.checkAnswerSize(
                        bytes.addAndGet(result.bytes()),
                        checks.limits().answer().toBytes()))
                .collectList();
    }

    private Mono<List<Hits>> present(
            CollectionRoute route,
            List<SearchRequest> requests,
            List<TenantScope> scopes,
            List<SearchQuery> queries,
            List<SearchResult> results) {
        List<Hits> presented = new ArrayList<>(results.size());
        long bytes = 0;
        for (int i = 0; i < results.size(); i++) {
            SearchRequest request = requests.get(i);
            SearchResult answer = results.get(i);
            observe(route, queries.get(i), answer);
            bytes += answer.bytes();
            presented.add(new Hits(
                    request.hits(
                            queries.get(i),
                            scopes.get(i),
                            answer,
                            route.state().settings().metric()),
                    answer.partial(),
                    Boolean.TRUE.equals(request.explain()) ? Explanation.of(answer.work()) : null));
        }
        return AdmissionControl.hold(presented, bytes);
    }

    /** Records the metrics and samples the query. A search by id is not sampled, since it would find its own point. */
    private void observe(CollectionRoute route, SearchQuery query, SearchResult answer) {
        meters.record(answer.work());
        if (query.ownId() == null && query.vector() instanceof VectorSearch search) {
            samples.offer(route.state().id(), search.vector(), search.k(), search.filter());
        }
    }
}
