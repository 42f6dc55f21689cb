package io.hakes.gateway.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.collection.Settings;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.admission.Admission;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.read.Answer;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.read.Search;
import io.hakes.gateway.read.SearchMeters;
import io.hakes.gateway.read.Searcher;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.gateway.route.Route;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Searches by similarity. */
@RestController
@RequestMapping(SearchController.PATH)
final class SearchController {
    static final String PATH = "/v1/collections/{name}/search";
    static final String BATCH = "/batch";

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

    @PostMapping(BATCH)
    Mono<Results> searchBatch(@PathVariable String name, @RequestBody SearchRequest.Batch batch) {
        List<SearchRequest> requests = Checks.list("searches", batch.searches());
        return search(name, batch.options(requests), requests, i -> "searches[" + i + "]: ")
                .map(results -> new Results(results, results.stream().anyMatch(Hits::partial)));
    }

    private Mono<List<Hits>> search(
            String name, ReadOptions options, List<SearchRequest> requests, IntFunction<String> prefix) {
        List<String> ids = requests.stream()
                .map(SearchRequest::id)
                .filter(Objects::nonNull)
                .map(PointId::text)
                .toList();
        return directory.read(name, options, route -> {
            Settings settings = route.state().settings();
            Mono<Map<String, StoredPoint>> stored =
                    ids.isEmpty() ? Mono.just(Map.of()) : reader.get(route, ids, Include.VECTOR);
            return stored.map(points -> IntStream.range(0, requests.size())
                            .mapToObj(i -> requests.get(i).check(prefix.apply(i), settings, points, checks))
                            .toList())
                    .flatMap(searches -> searcher.search(route, searches, options.allowPartial())
                            .doOnNext(answers -> observe(route, requests, searches, answers)))
                    .flatMap(answers -> Admission.hold(
                            answers,
                            answers.stream()
                                    .flatMap(answer -> answer.hits().stream())
                                    .toList()))
                    .map(answers -> IntStream.range(0, requests.size())
                            .mapToObj(i -> new Hits(
                                    requests.get(i).hits(answers.get(i), settings.metric()),
                                    answers.get(i).partial(),
                                    Boolean.TRUE.equals(requests.get(i).explain())
                                            ? Explanation.of(answers.get(i).work())
                                            : null))
                            .toList());
        });
    }

    /** A search by id is no sample of users' queries: it would find its own point. */
    private void observe(Route route, List<SearchRequest> requests, List<Search> searches, List<Answer> answers) {
        for (int i = 0; i < answers.size(); i++) {
            meters.record(answers.get(i).work());
            if (requests.get(i).id() == null) {
                samples.offer(
                        route.state().id(),
                        searches.get(i).vector(),
                        searches.get(i).k());
            }
        }
    }
}
