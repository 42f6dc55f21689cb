package io.hakes.client;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * A collection, without blocking. {@link HakesCollection} describes the methods. A write that is subscribed to after
 * another has emitted is applied after it; writes that overlap in time have no order.
 */
public final class ReactiveHakesCollection {
    static final int TENANTS_PER_PAGE = 1000;

    private final ReactiveHakesClient client;
    private final String name;
    private final String path;
    private final Consistency consistency;
    private final long minSequence;

    /** The fields that every call on points has: the tenant, or none. */
    private final Body scope;

    ReactiveHakesCollection(
            ReactiveHakesClient client, String name, Consistency consistency, long minSequence, Body scope) {
        this.scope = scope;
        this.client = client;
        this.name = name;
        this.path = "/v1/collections/" + Call.segment(name);
        this.consistency = consistency;
        this.minSequence = minSequence;
    }

    public String name() {
        return name;
    }

    public ReactiveHakesCollection withConsistency(Consistency level) {
        return new ReactiveHakesCollection(client, name, level, minSequence, scope);
    }

    public ReactiveHakesCollection withMinSequence(long sequence) {
        return new ReactiveHakesCollection(client, name, consistency, sequence, scope);
    }

    public ReactiveHakesCollection tenant(String tenant) {
        requireNonNull(tenant, "the tenant is null");
        return new ReactiveHakesCollection(client, name, consistency, minSequence, Body.EMPTY.with("tenant", tenant));
    }

    public Mono<TenantPage> tenants(int limit, @Nullable String cursor) {
        String query = "?limit=" + limit + (cursor == null ? "" : "&cursor=" + Call.escape(cursor));
        return client.transport.send(
                Call.get("tenants", wholePath("the list of tenants") + "/tenants" + query), TenantPage.class);
    }

    public Flux<TenantCount> tenants() {
        return tenants(TENANTS_PER_PAGE, null)
                .expand(page -> page.nextCursor() == null ? Mono.empty() : tenants(TENANTS_PER_PAGE, page.nextCursor()))
                .flatMapIterable(TenantPage::tenants, 1);
    }

    public Mono<Traffic> traffic() {
        return client.transport.send(Call.get("traffic", path + "/traffic"), Traffic.class);
    }

    public Mono<CollectionInfo> create(int dimension, Metric metric) {
        return create(CollectionSpec.of(dimension, metric));
    }

    public Mono<CollectionInfo> create(CollectionSpec spec) {
        return client.transport
                .send(Call.change("create", "PUT", path, spec.body), CollectionInfo.class)
                .doOnNext(info -> client.session.named(name));
    }

    public Mono<CollectionInfo> info() {
        return client.transport.send(Call.get("info", path), CollectionInfo.class);
    }

    public Mono<CollectionInfo> setTargetRecall(double recall) {
        return patch(Body.EMPTY.with("targetRecall", recall));
    }

    public Mono<CollectionInfo> setAutoMaintain(boolean on) {
        return patch(Body.EMPTY.withIn("index", "autoMaintain", on));
    }

    public Mono<CollectionInfo> indexText(String language) {
        return patch(Body.EMPTY.withIn("text", "language", language));
    }

    public Mono<CollectionInfo> setTtl(Duration ttl) {
        return patch(Body.EMPTY.with("ttlSeconds", Json.seconds(ttl)));
    }

    public Mono<CollectionInfo> removeTtl() {
        return patch(Body.EMPTY.with("ttlSeconds", Json.NULL));
    }

    public Mono<Void> drop() {
        return client.transport
                .send(Call.change("drop", "DELETE", wholePath("drop")))
                .doOnSuccess(none -> client.session.forget(name));
    }

    public Mono<Long> upsert(Point... points) {
        return upsert(Arrays.asList(points));
    }

    public Mono<Long> upsert(Collection<Point> points) {
        return Mono.defer(() -> upsertJson(encode(points)));
    }

    public Mono<Long> upsertEncoded(Collection<EncodedPoint> points) {
        return Mono.defer(
                () -> upsertJson(points.stream().map(point -> point.json).toList()));
    }

    public Mono<WriteResult> replace(Filter filter, Collection<Point> points) {
        return Mono.defer(() -> writePoints("replace", encode(points), scope.with("replace", filter.json())));
    }

    /**
     * As {@link HakesCollection#upsertAll}. The next batch is gathered while one is on its way, and the source is held
     * back beyond that. A batch that is not full is sent after a second, so the source may be a live feed.
     */
    public Mono<Long> upsertAll(Publisher<Point> points) {
        return Mono.defer(() -> {
            AtomicLong written = new AtomicLong();
            return batching()
                    .cut(points)
                    // An error of the source waits for the batch on its way, whose fate would otherwise be unknown.
                    .concatMapDelayError(batch -> upsertNext(batch, written), false, 1)
                    .then(Mono.fromSupplier(written::get));
        });
    }

    public Mono<Long> updateMetadata(Map<String, ? extends Map<String, ? extends @Nullable Object>> changesById) {
        return updateMetadataAndCount(changesById).map(WriteResult::sequence);
    }

    public Mono<WriteResult> updateMetadataAndCount(
            Map<String, ? extends Map<String, ? extends @Nullable Object>> changesById) {
        List<Body> points = changesById.entrySet().stream()
                .map(entry -> Body.EMPTY.with("id", entry.getKey()).with("metadata", entry.getValue()))
                .toList();
        return write("updateMetadata", "/points/update", Body.EMPTY.with("points", points));
    }

    public Mono<WriteResult> updateMetadata(Filter filter, Map<String, ? extends @Nullable Object> changes) {
        Body body = Body.EMPTY.with("filter", filter.json()).with("metadata", changes);
        return write("updateMetadata", "/points/update", body);
    }

    public Mono<Long> delete(Collection<String> ids) {
        return deleteAndCount(ids).map(WriteResult::sequence);
    }

    public Mono<Long> delete(Filter filter) {
        return deleteAndCount(filter).map(WriteResult::sequence);
    }

    public Mono<WriteResult> deleteAndCount(Collection<String> ids) {
        return write("delete", "/points/delete", Body.EMPTY.with("ids", ids));
    }

    public Mono<WriteResult> deleteAndCount(Filter filter) {
        return write("delete", "/points/delete", Body.EMPTY.with("filter", filter.json()));
    }

    public Mono<List<Point>> get(Collection<String> ids) {
        return get(ids, EnumSet.allOf(Include.class));
    }

    public Mono<List<Point>> get(Collection<String> ids, Set<Include> parts) {
        Body body = Body.EMPTY.with("ids", ids).with("include", Json.names(parts));
        return read("get", "/points/get", body, Answers.Points.class)
                .map(answer -> answer.toPage().points());
    }

    public Mono<Page> page(Scroll scroll) {
        return read("scroll", "/points/scroll", scroll.body, Answers.Points.class)
                .map(Answers.Points::toPage);
    }

    public Flux<Point> scroll(Scroll scroll) {
        return page(scroll)
                .expand(page -> page.nextCursor() == null ? Mono.empty() : page(scroll.after(page.nextCursor())))
                .flatMapIterable(Page::points, 1);
    }

    public Mono<Long> count() {
        return count(Body.EMPTY);
    }

    public Mono<Long> count(Filter filter) {
        return count(Body.EMPTY.with("filter", filter.json()));
    }

    public Mono<List<FacetValue>> facets(Facet facet) {
        return read("facets", "/points/facets", facet.body, Answers.FacetList.class)
                .map(Answers.FacetList::values);
    }

    public Mono<Hits> search(Search search) {
        return read("search", "/search", search.body, Answers.Found.class).map(Answers.Found::toHits);
    }

    public Mono<List<Hits>> searchAll(List<Search> searches) {
        Body body = Body.EMPTY.with(
                "searches", searches.stream().map(search -> search.body).toList());
        return read("searchAll", "/search/batch", body, Answers.Results.class)
                .map(answer ->
                        answer.results().stream().map(Answers.Found::toHits).toList());
    }

    public Mono<Job> start(JobSpec job) {
        return client.transport.send(Call.change("start", "POST", wholePath("a job") + "/jobs", job.body), Job.class);
    }

    public Mono<Job> run(JobSpec job) {
        return start(job)
                .flatMap(started -> client.watchJob(started.id()).last())
                .flatMap(over -> over.state() == Job.State.SUCCEEDED ? Mono.just(over) : Mono.error(failure(over)));
    }

    public Mono<List<ParameterVersion>> parameters() {
        return parameters(Call.get("parameters", path + "/parameters"));
    }

    public Mono<List<ParameterVersion>> activate(int version) {
        return parameters(
                Call.change("activate", "POST", wholePath("activate") + "/parameters/" + version + "/activate"));
    }

    public Mono<List<CollectionInfo.MeasuredRecall>> recallHistory() {
        return client.transport
                .send(Call.get("recallHistory", path + "/recall"), Answers.MeasurementList.class)
                .map(Answers.MeasurementList::measurements);
    }

    public Mono<Void> backup(Path file) {
        return client.transport.download(Call.download("backup", wholePath("a backup") + "/backup"), file);
    }

    /** Reading the stream blocks, so do that on a scheduler that allows it. */
    public Mono<InputStream> openBackup() {
        return client.transport.open(Call.get("backup", wholePath("a backup") + "/backup"));
    }

    public Mono<CollectionInfo> restore(Path file) {
        return restore(() -> Call.upload("restore", restorePath(Body.EMPTY), file));
    }

    public Mono<CollectionInfo> restore(Path file, Sharding sharding) {
        return restore(() -> Call.upload("restore", restorePath(sharding.body()), file));
    }

    public Mono<CollectionInfo> restore(RestoreSpec spec) {
        return restore(() -> Call.upload("restore", restorePath(spec.sharding), spec.backup));
    }

    private String restorePath(Body sharding) {
        StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
        sharding.fields().forEach((field, value) -> query.add(field + "=" + value));
        return wholePath("a restore") + "/restore" + query;
    }

    private Mono<CollectionInfo> restore(Callable<Call> upload) {
        return Mono.fromCallable(upload)
                .subscribeOn(Schedulers.boundedElastic())
                .onErrorMap(IOException.class, UncheckedIOException::new)
                .flatMap(call -> client.transport.send(call, CollectionInfo.class))
                .doOnNext(info -> client.session.named(name));
    }

    /** Sends one batch of a bulk upsert, and adds it to {@code written}. */
    Mono<Long> upsertNext(List<byte[]> batch, AtomicLong written) {
        return upsertJson(batch)
                .doOnNext(sequence -> written.addAndGet(batch.size()))
                .onErrorMap(
                        HakesException.class,
                        error -> new HakesException(
                                error.status(),
                                error.code(),
                                error.detail() + "; the " + written + " points before this batch were written",
                                error));
    }

    private Mono<Long> upsertJson(List<byte[]> batch) {
        return writePoints("upsert", batch, scope).map(WriteResult::sequence);
    }

    Batching batching() {
        return client.batching.beside(scope);
    }

    /** Returns the path for a call that acts on all tenants, which a tenant's view must not be taken to confine. */
    private String wholePath(String action) {
        if (!scope.fields().isEmpty()) {
            throw new IllegalStateException(
                    action + " is for the whole collection '" + name + "', and this is one tenant's view of it;"
                            + " JobSpec.erase(tenant) on the collection removes a tenant");
        }
        return path;
    }

    private Mono<WriteResult> writePoints(String operation, List<byte[]> points, Body fields) {
        return write(new Call(operation, true, "POST", path + "/points", Batching.body(points, fields)));
    }

    private static List<byte[]> encode(Collection<Point> points) {
        return points.stream().map(Batching::encode).toList();
    }

    private Mono<CollectionInfo> patch(Body body) {
        return client.transport.send(
                Call.change("configure", "PATCH", wholePath("a setting"), body), CollectionInfo.class);
    }

    private Mono<Long> count(Body body) {
        return read("count", "/points/count", body, Answers.Counted.class).map(Answers.Counted::count);
    }

    private Mono<List<ParameterVersion>> parameters(Call call) {
        return client.transport.send(call, Answers.ParameterList.class).map(Answers.ParameterList::parameters);
    }

    private Mono<WriteResult> write(String operation, String route, Body body) {
        return Mono.defer(() -> write(Call.change(operation, "POST", path + route, body.with(scope))));
    }

    private Mono<WriteResult> write(Call call) {
        return client.session.write(
                name, client.transport.send(call, Answers.Written.class).map(Answers.Written::toResult));
    }

    private <T> Mono<T> read(String operation, String route, Body body, Class<T> answer) {
        return client.session.read(
                name,
                consistency,
                minSequence,
                fields -> client.transport.send(
                        Call.query(operation, path + route, body.with(scope).with(fields)), answer));
    }

    private static HakesException failure(Job job) {
        String detail =
                job.type() + " job " + job.id() + ": " + requireNonNullElse(job.error(), Json.name(job.state()));
        return new HakesException(0, HakesException.JOB_FAILED, detail, null);
    }
}
