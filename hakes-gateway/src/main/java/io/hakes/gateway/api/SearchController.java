package io.hakes.gateway.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.collection.Settings;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.admission.Admission;
import io.hakes.gateway.read.Answer;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.read.Search;
import io.hakes.gateway.read.SearchMeters;
import io.hakes.gateway.read.Searcher;
import io.hakes.gateway.read.SelectingSearch;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.gateway.route.Route;
import io.hakes.index.search.HitSelector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Searches by similarity. */
@RestController
@RequestMapping("/v1/collections/{name}/search")
final class SearchController {
    /** Of a batch in which some search selects its hits. */
    private static final int SEARCHES_AT_ONCE = 4;

    private final Directory directory;
    private final Searcher searcher;
    private final Reader reader;
    private final Checks checks;
    private final QuerySamples samples;
    private final SearchMeters meters;

    record Hits(
            List<PointView> hits,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean partial,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Explanation explanation) {}

    record Results(
            List<Hits> results,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean partial) {}

    SearchController(
            Directory directory,
            Searcher searcher,
            Reader reader,
            Checks checks,
            QuerySamples samples,
            SearchMeters meters) {
        this.samples = samples;
        this.meters = meters;
        this.directory = directory;
        this.searcher = searcher;
        this.reader = reader;
        this.checks = checks;
    }

    @PostMapping
    Mono<Hits> search(@PathVariable String name, @RequestBody SearchRequest request) {
        return search(name, request.options(Boolean.TRUE.equals(request.allowPartial())), List.of(request), _ -> "")
                .map(List::getFirst);
    }

    @PostMapping("/batch")
    Mono<Results> searchBatch(@PathVariable String name, @RequestBody SearchRequest.Batch batch) {
        List<SearchRequest> requests = Checks.list("searches", batch.searches());
        return search(name, batch.options(requests), requests, i -> "searches[" + i + "]: ")
                .map(results -> new Results(results, results.stream().anyMatch(Hits::partial)));
    }

    private Mono<List<Hits>> search(
            String name, ReadOptions options, List<SearchRequest> requests, IntFunction<String> prefix) {
        List<String> ids = new ArrayList<>();
        for (SearchRequest request : requests) {
            if (request.id() != null) {
                ids.add(request.id().text());
            }
        }
        return directory.read(
                name,
                options,
                route -> ids.isEmpty()
                        ? search(route, options, requests, prefix, Map.of())
                        : reader.get(route, ids, Include.VECTOR)
                                .flatMap(stored -> search(route, options, requests, prefix, stored)));
    }

    /** {@code stored} has the points that searches by id start from. */
    private Mono<List<Hits>> search(
            Route route,
            ReadOptions options,
            List<SearchRequest> requests,
            IntFunction<String> prefix,
            Map<String, StoredPoint> stored) {
        Settings settings = route.state().settings();
        List<Search> searches = new ArrayList<>(requests.size());
        @Nullable HitSelector[] selectors = new HitSelector[requests.size()];
        for (int i = 0; i < requests.size(); i++) {
            String path = prefix.apply(i);
            searches.add(requests.get(i).check(path, settings, stored, checks));
            selectors[i] = requests.get(i).selector(path, searches.get(i), settings.metric(), checks.limits());
        }
        return answer(route, searches, selectors, options.allowPartial()).flatMap(answers -> {
            List<Hits> results = new ArrayList<>(answers.size());
            long bytes = 0;
            for (int i = 0; i < answers.size(); i++) {
                SearchRequest request = requests.get(i);
                Answer answer = answers.get(i);
                observe(route, request, searches.get(i), answer);
                bytes += answer.bytes();
                results.add(new Hits(
                        request.hits(answer, settings.metric()),
                        answer.partial(),
                        Boolean.TRUE.equals(request.explain()) ? Explanation.of(answer.work()) : null));
            }
            return Admission.hold(results, bytes);
        });
    }

    /** Plain searches share their calls to the workers. One that selects its hits needs rounds of its own. */
    private Mono<List<Answer>> answer(
            Route route, List<Search> searches, @Nullable HitSelector[] selectors, boolean allowPartial) {
        if (Collections.frequency(Arrays.asList(selectors), null) == selectors.length) {
            return searcher.search(route, searches, allowPartial);
        }
        AtomicLong bytes = new AtomicLong();
        return Flux.range(0, searches.size())
                .flatMapSequential(
                        i -> selectors[i] instanceof HitSelector selector
                                ? new SelectingSearch(searcher, reader, route, searches.get(i), selector, allowPartial)
                                        .run()
                                : searcher.search(route, List.of(searches.get(i)), allowPartial)
                                        .map(List::getFirst),
                        SEARCHES_AT_ONCE)
                .doOnNext(answer -> StoredPoint.checkAnswerSize(
                        bytes.addAndGet(answer.bytes()),
                        checks.limits().answer().toBytes()))
                .collectList();
    }

    /** A search by id is no sample of users' queries: it would find its own point. */
    private void observe(Route route, SearchRequest request, Search search, Answer answer) {
        meters.record(answer.work());
        if (request.id() == null) {
            samples.offer(route.state().id(), search.vector(), search.k(), search.filter());
        }
    }
}
