package io.hakes.gateway.api;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.http.AuditLog;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.admin.CollectionAdmin;
import io.hakes.gateway.embed.Embedders;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobStore;
import io.hakes.gateway.maintain.ExpiryCleaner;
import io.hakes.gateway.maintain.JobLauncher;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.recall.Measurement;
import io.hakes.gateway.recall.RecallHistory;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.index.Metric;
import io.hakes.index.metadata.MetadataFilter;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The REST routes that create, show, change and drop collections. */
@RestController
@RequestMapping("/v1/collections")
final class CollectionController {
    /** A listing may have to open each replica, and must leave the workers capacity for searches. */
    private static final int DESCRIBED_AT_ONCE = 16;

    /** A PATCH waits this long, so that a small collection has its text index by the time of the response. */
    private static final Duration WAIT_FOR_TEXT_INDEX = Duration.ofSeconds(2);

    private final CollectionRouter router;
    private final JobLauncher jobLauncher;
    private final CollectionAdmin collectionAdmin;
    private final CollectionReader reader;
    private final JobStore jobStore;
    private final RecallHistory recalls;
    private final ExpiryCleaner expiry;
    private final Embedders embedders;

    /** {@code nextCursor} is null on the last page. */
    record CollectionList(
            List<CollectionView> collections,
            Map<String, String> unavailable,
            @Nullable String nextCursor) {}

    record MeasurementList(List<Measurement> measurements) {}

    CollectionController(
            CollectionRouter router,
            CollectionAdmin collectionAdmin,
            CollectionReader reader,
            JobStore jobStore,
            RecallHistory recalls,
            ExpiryCleaner expiry,
            JobLauncher jobLauncher,
            Embedders embedders) {
        this.embedders = embedders;
        this.jobLauncher = jobLauncher;
        this.expiry = expiry;
        this.recalls = recalls;
        this.router = router;
        this.collectionAdmin = collectionAdmin;
        this.reader = reader;
        this.jobStore = jobStore;
    }

    @PutMapping("/{name}")
    Mono<ResponseEntity<CollectionView>> createCollection(
            @PathVariable String name, @RequestBody CollectionRequests.Create request) {
        RequestChecks.name(name);
        return defaultSettings(name, request.embedder())
                .map(request::settings)
                .flatMap(settings -> collectionAdmin
                        .defaultSharding()
                        .flatMap(shape -> AuditLog.change(
                                collectionAdmin.create(name, settings, request.sharding(shape)),
                                outcome -> outcome.created() ? "created collection '" + name + "'" : null)))
                .flatMap(outcome -> {
                    CollectionState state = outcome.state();
                    if (outcome.created()) {
                        return Mono.just(ResponseEntity.created(URI.create("/v1/collections/" + name))
                                .body(CollectionView.of(
                                        state, 0L, new CollectionReader.Footprint(0, 0, 0, 0), null, List.of())));
                    }
                    request.conflictWith(state).ifPresent(conflict -> {
                        throw ErrorCode.NAME_TAKEN.because(
                                "collection '" + name + "' exists with other settings; " + conflict);
                    });
                    return getCollection(name).map(ResponseEntity::ok);
                });
    }

    @GetMapping
    Mono<CollectionList> listCollections(
            @RequestParam(required = false) @Nullable String limit,
            @RequestParam(required = false) @Nullable String cursor,
            @RequestParam(required = false) @Nullable String prefix) {
        CollectionPageRequest page = CollectionPageRequest.of(limit, cursor, prefix);
        return Caller.with(caller -> list(page, caller.grant()));
    }

    private Mono<CollectionList> list(CollectionPageRequest page, Grant grant) {
        return jobStore.list()
                .flatMap(jobs -> router.catalog()
                        .flatMap(catalog -> page.select(
                                catalog, named -> router.isVisible(named.getKey(), named.getValue(), grant)))
                        .flatMap(selection -> {
                            Map<String, String> unavailable = new ConcurrentSkipListMap<>();
                            return Flux.fromIterable(selection.ids().entrySet())
                                    .flatMapSequential(
                                            named -> router.head(named.getValue())
                                                    .switchIfEmpty(failUnlessDropped(named.getKey(), named.getValue()))
                                                    .doOnError(error -> unavailable.put(
                                                            named.getKey(), HakesException.describe(error)))
                                                    .onErrorComplete()
                                                    .flatMap(head -> view(head, jobs, grant)),
                                            DESCRIBED_AT_ONCE)
                                    .collectList()
                                    .map(views -> new CollectionList(views, unavailable, selection.nextCursor()));
                        }));
    }

    /** A collection that has no log has just been dropped, unless the catalog still has it. */
    private Mono<LogHead> failUnlessDropped(String name, String id) {
        return router.catalog()
                .filter(catalog -> catalog.resolve(name).filter(id::equals).isPresent())
                .flatMap(_ -> Mono.error(CollectionRouter.logIsMissing(name)));
    }

    /** The jobs are read first: once a build is seen to be over, its index is in the head. */
    @GetMapping("/{name}")
    Mono<CollectionView> getCollection(@PathVariable String name) {
        return Caller.with(caller ->
                jobStore.list().flatMap(jobs -> router.withHead(name, head -> view(head, jobs, caller.grant()))));
    }

    @PatchMapping("/{name}")
    Mono<CollectionView> changeCollection(@PathVariable String name, @RequestBody CollectionRequests.Patch request) {
        return AuditLog.change(
                        collectionAdmin.changeSettings(name, request::applyTo),
                        _ -> "changed the settings of collection '" + name + "'")
                .then(request.text() == null ? Mono.empty() : indexText(name))
                .then(getCollection(name));
    }

    @DeleteMapping("/{name}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    Mono<Void> dropCollection(@PathVariable String name) {
        return AuditLog.change(collectionAdmin.drop(name), "dropped collection '" + name + "'");
    }

    @GetMapping("/{name}/recall")
    Mono<MeasurementList> listMeasurements(@PathVariable String name) {
        return router.withHead(name, head -> recalls.of(head.state().id())).map(MeasurementList::new);
    }

    /** A repeated PUT uses the collection's recorded model and dimension, so it succeeds while the embedder is down. */
    private Mono<Settings> defaultSettings(String name, @Nullable String embedder) {
        if (embedder == null) {
            return Mono.just(Settings.defaults(1, Metric.COSINE));
        }
        return router.withHead(name, head -> Mono.just(head.state().settings()))
                .onErrorComplete(ErrorCode.COLLECTION_NOT_FOUND::matches)
                .filter(existing -> embedder.equals(existing.embedder()))
                .map(existing ->
                        Settings.defaults(existing.dimension(), Metric.COSINE).withEmbedding(existing.embedding()))
                .switchIfEmpty(Mono.defer(() -> embedders.defaultSettings(embedder)));
    }

    /** Starts building the text index. If another job conflicts, the maintenance scheduler starts the build later. */
    private Mono<Void> indexText(String name) {
        Mono<CollectionState> awaiting =
                router.withHead(name, head -> Mono.just(head.state())).filter(CollectionState::awaitsTextIndex);
        return awaiting.flatMap(jobLauncher::indexText)
                .flatMap(_ -> Flux.interval(WAIT_FOR_TEXT_INDEX.dividedBy(40))
                        .onBackpressureDrop()
                        .concatMap(_ -> awaiting.hasElement(), 0)
                        .takeWhile(stillAwaits -> stillAwaits)
                        .take(WAIT_FOR_TEXT_INDEX)
                        .then())
                .onErrorComplete(HakesException.class);
    }

    /** Unless points may have expired, this asks only for sizes, which workers know without opening an idle replica. */
    private Mono<CollectionView> view(LogHead head, List<Job> jobs, Grant grant) {
        if (grant.tenant() instanceof String tenant) {
            return ask(head, route -> reader.count(route, MetadataFilter.Tenant.around(tenant, null)))
                    .map(count -> CollectionView.forTenant(head.state(), count.orElse(null)));
        }
        return Mono.zip(
                        ask(
                                head,
                                route -> expiry.mayHoldExpired(head)
                                        ? reader.count(route, null)
                                        : reader.sizes(route, route.groups())
                                                .reduce(0L, (sum, size) -> sum + size.points())),
                        ask(head, reader::footprint),
                        recalls.current(head.state()).singleOptional())
                .map(found -> CollectionView.of(
                        head.state(),
                        found.getT1().orElse(null),
                        found.getT2().orElse(null),
                        found.getT3().orElse(null),
                        jobs));
    }

    /** Emits an empty optional if the workers fail, so that a collection is shown even while they are down. */
    private <T> Mono<Optional<T>> ask(LogHead head, Function<CollectionRoute, Mono<T>> question) {
        return question.apply(CollectionRoute.at(head))
                .onErrorResume(
                        ErrorCode.STALE::matches,
                        _ -> router.withHeadById(head.state().id(), now -> question.apply(CollectionRoute.at(now))))
                .onErrorComplete(HakesException.class)
                .singleOptional();
    }
}
