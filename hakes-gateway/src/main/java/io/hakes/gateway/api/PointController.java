package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.http.Caller;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.admission.AdmissionControl;
import io.hakes.gateway.embed.Embedders;
import io.hakes.gateway.health.TrafficRecorder;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.read.Scroller;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.gateway.write.CollectionWriter;
import io.hakes.gateway.write.IncomingPoint;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.metadata.Ordering;
import io.hakes.index.search.FacetCollector;
import io.hakes.index.search.ScrollPosition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** The REST routes that write points, and that read them without a search: get, scroll, facets and count. */
@RestController
@RequestMapping("/v1/collections/{name}/points")
final class PointController {
    private final CollectionRouter router;
    private final CollectionWriter writer;
    private final CollectionReader reader;
    private final RequestChecks checks;

    private final Scroller scroller;
    private final Embedders embedders;
    private final TrafficRecorder traffic;

    record Upserted(
            int upserted,
            long sequence,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Long deleted) {}

    /** The response to an update or a delete. Only the count for that kind of write is present. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Written(
            long sequence, @Nullable Long updated, @Nullable Long deleted) {

        static Written byUpdate(CollectionWriter.Outcome outcome) {
            return new Written(outcome.sequence(), outcome.touched(), null);
        }

        static Written byDelete(CollectionWriter.Outcome outcome) {
            return new Written(outcome.sequence(), null, outcome.touched());
        }
    }

    record FacetList(List<FacetCollector.Facet> values) {}

    record Points(List<PointView> points) {}

    record Page(List<PointView> points, @Nullable String nextCursor) {}

    record Counted(long count) {}

    PointController(
            CollectionRouter router,
            CollectionWriter writer,
            CollectionReader reader,
            Scroller scroller,
            RequestChecks checks,
            Embedders embedders,
            TrafficRecorder traffic) {
        this.traffic = traffic;
        this.embedders = embedders;
        this.scroller = scroller;
        this.router = router;
        this.writer = writer;
        this.reader = reader;
        this.checks = checks;
    }

    @PostMapping
    Mono<Upserted> upsert(@PathVariable String name, @RequestBody PointRequests.Upsert request) {
        MetadataFilter replaced = request.replace() == null
                ? null
                : checks.writeFilter(
                        "replace",
                        request.replace(),
                        "delete every other point; to do that, load a new collection and move an alias to it");
        if (replaced != null && replaced.textConditions() > 0) {
            throw RequestChecks.invalid("replace cannot have $text; name the points by their metadata or their ids");
        }
        UpsertEmbedding vectors = new UpsertEmbedding(embedders, checks.limits());
        return write(name, request.tenant(), (head, scope) -> {
            List<IncomingPoint> checked = request.check(head.state().settings(), checks.limits());
            return vectors.complete(
                    head.state(),
                    checked,
                    points -> replaced == null
                            ? writer.upsert(head, scope.stored(points))
                                    .map(sequence -> new Upserted(points.size(), sequence, null))
                            : writer.replace(head, scope.stored(points), scope.confine(replaced))
                                    .map(done -> new Upserted(points.size(), done.sequence(), done.touched())));
        });
    }

    @PostMapping("/update")
    Mono<Written> update(@PathVariable String name, @RequestBody PointRequests.Update request) {
        if (request.filter() == null && request.metadata() == null) {
            Map<String, MetadataPatch> patches = request.check(checks.limits());
            return write(name, request.tenant(), (head, scope) -> {
                        Map<String, MetadataPatch> stored = new LinkedHashMap<>();
                        patches.forEach((id, patch) -> stored.put(scope.storedId(id), patch));
                        return writer.update(head, stored);
                    })
                    .map(Written::byUpdate);
        }
        if (request.points() != null) {
            throw RequestChecks.invalid("give either points, or filter and metadata");
        }
        MetadataFilter filter = checks.writeFilter(
                "filter",
                RequestChecks.required("filter", request.filter()),
                "update every point; to do that, ask for those whose key is not yet the new value, with $ne");
        MetadataPatch patch = request.sharedPatch(checks.limits());
        return write(name, request.tenant(), (head, scope) -> writer.update(head, scope.confine(filter), patch))
                .map(Written::byUpdate);
    }

    @PostMapping("/delete")
    Mono<Written> delete(@PathVariable String name, @RequestBody PointRequests.Delete request) {
        if ((request.ids() == null) == (request.filter() == null)) {
            throw RequestChecks.invalid("give exactly one of ids and filter");
        }
        if (request.ids() != null) {
            List<String> ids = PointRequests.ids(request.ids());
            return write(name, request.tenant(), (head, scope) -> writer.delete(head, scope.storedIds(ids)))
                    .map(Written::byDelete);
        }
        MetadataFilter filter = checks.writeFilter(
                "filter",
                requireNonNull(request.filter()),
                "delete every point; to do that, drop the collection, or erase the tenant");
        return write(name, request.tenant(), (head, scope) -> writer.delete(head, scope.confine(filter)))
                .map(Written::byDelete);
    }

    @PostMapping("/get")
    Mono<Points> get(@PathVariable String name, @RequestBody PointRequests.Get request) {
        List<String> ids = PointRequests.ids(request.ids());
        Include include = Part.include("include", request.include(), Include.EVERYTHING);
        return read(name, request, (route, scope) -> {
            List<String> stored = scope.storedIds(ids);
            return reader.get(route, stored, include).flatMap(found -> {
                List<StoredPoint> points =
                        stored.stream().map(found::get).filter(Objects::nonNull).toList();
                // Check the size again, since an id that is requested twice is returned twice.
                StoredPoint.checkAnswerSize(
                        points.stream().mapToLong(StoredPoint::bytes).sum(),
                        checks.limits().answer().toBytes());
                return AdmissionControl.hold(new Points(views(points, scope)), points);
            });
        });
    }

    @PostMapping("/scroll")
    Mono<Page> scroll(@PathVariable String name, @RequestBody PointRequests.Scroll request) {
        MetadataFilter asked = checks.filter("", request.filter());
        int limit = request.pageSize(checks.limits());
        Include include = Part.include("include", request.include(), Part.WITHOUT_VECTOR);
        Ordering ordering = request.orderBy() == null ? null : request.orderBy().check();
        return read(name, request, (route, scope) -> {
            MetadataFilter filter = scope.confineOptional(asked);
            String collection = route.state().id() + scope.prefix();
            if (ordering == null) {
                return scroller.scroll(route, filter, ScrollCursor.decode(collection, request.cursor()), limit, include)
                        .flatMap(page -> view(
                                page,
                                scope,
                                last -> ScrollCursor.encode(collection, new ScrollPosition(last, page.begun()))));
            }
            OrderedCursor from = OrderedCursor.decode(collection, ordering, request.cursor());
            return scroller.scroll(
                            route,
                            new FilterCall.OrderedScroll(filter, ordering, from.after(), from.begun(), limit),
                            include)
                    .flatMap(page ->
                            view(page, scope, last -> OrderedCursor.encode(collection, ordering, page.begun(), last)));
        });
    }

    @PostMapping("/facets")
    Mono<FacetList> facets(@PathVariable String name, @RequestBody PointRequests.Facets request) {
        String key = RequestChecks.key("key", request.key());
        MetadataFilter filter = checks.filter("", request.filter());
        int limit = request.mostValues(checks.limits());
        return read(name, request, (route, scope) -> reader.facets(route, scope.confineOptional(filter), key, limit))
                .flatMap(facets -> AdmissionControl.hold(
                        new FacetList(facets),
                        facets.stream()
                                .mapToLong(facet -> facet.value().toString().length())
                                .sum()));
    }

    @PostMapping("/count")
    Mono<Counted> count(@PathVariable String name, @RequestBody PointRequests.Count request) {
        MetadataFilter filter = checks.filter("", request.filter());
        return read(name, request, (route, scope) -> reader.count(route, scope.confineOptional(filter)))
                .map(Counted::new);
    }

    private <T> Mono<T> write(String name, @Nullable PointId tenant, BiFunction<LogHead, TenantScope, Mono<T>> work) {
        return Caller.with(caller -> {
            long start = System.nanoTime();
            return router.withHead(name, head -> {
                TenantScope scope = TenantScope.of(caller, tenant, head.state());
                return scope.withShownIds(work.apply(head, scope))
                        .doOnNext(_ -> traffic.recordWrite(head.state(), start));
            });
        });
    }

    private <T> Mono<T> read(String name, ReadRequest request, BiFunction<CollectionRoute, TenantScope, Mono<T>> work) {
        ReadOptions options = request.options(false);
        return Caller.with(caller -> router.read(
                name, options, route -> work.apply(route, TenantScope.of(caller, request.tenant(), route.state()))));
    }

    private static List<PointView> views(List<StoredPoint> points, TenantScope scope) {
        return points.stream().map(point -> PointView.of(point, scope)).toList();
    }

    private static <P> Mono<Page> view(Scroller.Page<P> page, TenantScope scope, Function<P, String> cursor) {
        List<PointView> points = views(page.points(), scope);
        return AdmissionControl.hold(
                new Page(points, page.last() instanceof P last ? cursor.apply(last) : null), page.points());
    }
}
