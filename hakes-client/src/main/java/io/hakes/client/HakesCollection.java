package io.hakes.client;

import static io.hakes.client.Blocking.await;
import static io.hakes.client.Blocking.finish;

import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A collection, by its name or an alias. A write returns its sequence number once it is durable, and this client's
 * later reads see it. A call that fails throws {@link HakesException}.
 */
public final class HakesCollection {
    private final ReactiveHakesCollection reactive;

    HakesCollection(ReactiveHakesCollection reactive) {
        this.reactive = reactive;
    }

    public String name() {
        return reactive.name();
    }

    /** Returns the same collection with reads at this level. */
    public HakesCollection withConsistency(Consistency level) {
        return new HakesCollection(reactive.withConsistency(level));
    }

    /** Returns the same collection with reads that also see this write, which another process may have made. */
    public HakesCollection withMinSequence(long sequence) {
        return new HakesCollection(reactive.withMinSequence(sequence));
    }

    /**
     * Returns one tenant's view of a {@link CollectionSpec#multiTenant} collection, and sends nothing. Its writes,
     * reads and searches have only that tenant's points. A call that would change or copy the whole collection, such as
     * {@link #drop}, is an {@code IllegalStateException} on the view.
     */
    public HakesCollection tenant(String tenant) {
        return new HakesCollection(reactive.tenant(tenant));
    }

    /** Returns the tenants that have points, in order, fetching each page when the stream reaches it. */
    public Stream<TenantCount> tenants() {
        return Stream.iterate(
                        Optional.of(tenants(ReactiveHakesCollection.TENANTS_PER_PAGE, null)),
                        Optional::isPresent,
                        last -> last.map(TenantPage::nextCursor)
                                .map(cursor -> tenants(ReactiveHakesCollection.TENANTS_PER_PAGE, cursor)))
                .flatMap(page -> page.orElseThrow().tenants().stream());
    }

    /**
     * Returns one page of the tenants.
     *
     * @param cursor the {@link TenantPage#nextCursor} of the page before, or null for the first page
     */
    public TenantPage tenants(int limit, @Nullable String cursor) {
        return await(reactive.tenants(limit, cursor));
    }

    /** Returns the searches and writes of this collection that the gateway which answers has served. */
    public Traffic traffic() {
        return await(reactive.traffic());
    }

    /** Creates the collection, unless it exists with these settings. */
    public CollectionInfo create(int dimension, Metric metric) {
        return await(reactive.create(dimension, metric));
    }

    /** Creates the collection, unless it exists with these settings. */
    public CollectionInfo create(CollectionSpec spec) {
        return await(reactive.create(spec));
    }

    public CollectionInfo info() {
        return await(reactive.info());
    }

    public CollectionInfo setTargetRecall(double recall) {
        return await(reactive.setTargetRecall(recall));
    }

    public CollectionInfo setAutoMaintain(boolean on) {
        return await(reactive.setAutoMaintain(on));
    }

    /** Turns the keyword index on. A large collection builds it afterwards; see {@link CollectionInfo#text}. */
    public CollectionInfo indexText(String language) {
        return await(reactive.indexText(language));
    }

    /** Makes points expire this long after their last upsert, in whole seconds, unless they have their own expiry. */
    public CollectionInfo setTtl(Duration ttl) {
        return await(reactive.setTtl(ttl));
    }

    /** Removes the collection's time to live. A point with its own {@link Point#expiresAt} still expires. */
    public CollectionInfo removeTtl() {
        return await(reactive.removeTtl());
    }

    public void drop() {
        finish(reactive.drop());
    }

    /** Writes the points as one batch: all of them or none. */
    public long upsert(Point... points) {
        return await(reactive.upsert(points));
    }

    /** Writes the points as one batch: all of them or none. */
    public long upsert(Collection<Point> points) {
        return await(reactive.upsert(points));
    }

    /** As {@link #upsert(Collection)}, for points that are encoded already. */
    public long upsertEncoded(Collection<EncodedPoint> points) {
        return await(reactive.upsertEncoded(points));
    }

    /**
     * Writes the points and deletes every other point that matches the filter, as one batch, so that no read sees a
     * mixture of the two. The points go in one request, and there may be none. The result counts the deleted points.
     */
    public WriteResult replace(Filter filter, Collection<Point> points) {
        return await(reactive.replace(filter, points));
    }

    /**
     * Writes any number of points, and returns how many. They go in batches, each after the last was acknowledged, so
     * the last of a repeated id wins. If a batch fails, the exception says how many points were written before it.
     */
    public long upsertAll(Iterable<Point> points) {
        // Iterated here, on the caller's thread, where its transaction or its open file lives.
        Predicate<byte[]> startsBatch = reactive.batching().cutter();
        AtomicLong written = new AtomicLong();
        List<byte[]> batch = new ArrayList<>();
        for (Point point : points) {
            byte[] encoded = Batching.encode(point);
            if (startsBatch.test(encoded)) {
                await(reactive.upsertNext(batch, written));
                batch.clear();
            }
            batch.add(encoded);
        }
        if (!batch.isEmpty()) {
            await(reactive.upsertNext(batch, written));
        }
        return written.get();
    }

    /** Merges entries into each point's metadata. A null value removes its key; an absent id is passed over. */
    public long updateMetadata(Map<String, ? extends Map<String, ? extends @Nullable Object>> changesById) {
        return await(reactive.updateMetadata(changesById));
    }

    /** Merges entries into the metadata of every point that matches, and counts them. A null value removes its key. */
    public WriteResult updateMetadata(Filter filter, Map<String, ? extends @Nullable Object> changes) {
        return await(reactive.updateMetadata(filter, changes));
    }

    /** As {@link #updateMetadata(Map)}, and counts the ids that were present. */
    public WriteResult updateMetadataAndCount(
            Map<String, ? extends Map<String, ? extends @Nullable Object>> changesById) {
        return await(reactive.updateMetadataAndCount(changesById));
    }

    public long delete(Collection<String> ids) {
        return await(reactive.delete(ids));
    }

    public long delete(Filter filter) {
        return await(reactive.delete(filter));
    }

    /** As {@link #delete(Collection)}, and counts the ids that were present. */
    public WriteResult deleteAndCount(Collection<String> ids) {
        return await(reactive.deleteAndCount(ids));
    }

    /** As {@link #delete(Filter)}, and counts the points that matched. */
    public WriteResult deleteAndCount(Filter filter) {
        return await(reactive.deleteAndCount(filter));
    }

    /** Returns whole points in the order of {@code ids}, leaving out those that are absent. */
    public List<Point> get(Collection<String> ids) {
        return await(reactive.get(ids));
    }

    /** As {@link #get(Collection)}, with only these parts. */
    public List<Point> get(Collection<String> ids, Set<Include> parts) {
        return await(reactive.get(ids, parts));
    }

    /** Returns one page, with the cursor of the next. */
    public Page page(Scroll scroll) {
        return await(reactive.page(scroll));
    }

    /** Returns the points of every page, fetching each page when the stream reaches it. */
    public Stream<Point> scroll(Scroll scroll) {
        return Stream.iterate(
                        Optional.of(page(scroll)),
                        Optional::isPresent,
                        last -> last.map(Page::nextCursor).map(cursor -> page(scroll.after(cursor))))
                .flatMap(page -> page.orElseThrow().points().stream());
    }

    public long count() {
        return await(reactive.count());
    }

    public long count(Filter filter) {
        return await(reactive.count(filter));
    }

    /** Returns the values of a metadata key with the number of points that have each, most frequent first. */
    public List<FacetValue> facets(Facet facet) {
        return await(reactive.facets(facet));
    }

    public Hits search(Search search) {
        return await(reactive.search(search));
    }

    /** Runs several searches in one request, and returns their answers in the same order. */
    public List<Hits> searchAll(List<Search> searches) {
        return await(reactive.searchAll(searches));
    }

    /** Starts a job, and returns at once. */
    public Job start(JobSpec job) {
        return await(reactive.start(job));
    }

    /** Starts a job and waits for its success. Any other end is a {@link HakesException#JOB_FAILED}. */
    public Job run(JobSpec job) {
        return await(reactive.run(job));
    }

    /** Returns the versions of the search parameters, oldest first. */
    public List<ParameterVersion> parameters() {
        return await(reactive.parameters());
    }

    /** Switches searches to one of the {@link #parameters}, and returns them all. */
    public List<ParameterVersion> activate(int version) {
        return await(reactive.activate(version));
    }

    /** Returns the server's measurements of its recall, oldest first. */
    public List<CollectionInfo.MeasuredRecall> recallHistory() {
        return await(reactive.recallHistory());
    }

    /**
     * Writes a snapshot of the collection to a file, which is replaced once the new one is whole. The client's timeout
     * does not apply.
     *
     * @throws java.io.UncheckedIOException if the file cannot be made
     */
    public void backup(Path file) {
        finish(reactive.backup(file));
    }

    /**
     * Opens a snapshot of the collection, which the server writes as it is read. The caller closes it. If the server
     * breaks off, reading fails with an {@code IOException}.
     */
    public InputStream openBackup() {
        return await(reactive.openBackup());
    }

    /**
     * Makes this collection, which must not exist, of a backup, and spreads it over all the cluster's workers. The
     * client's timeout does not apply.
     *
     * @throws java.io.UncheckedIOException if there is no such file
     */
    public CollectionInfo restore(Path file) {
        return await(reactive.restore(file));
    }

    /** As {@link #restore(Path)}, in this shape. */
    public CollectionInfo restore(Path file, Sharding sharding) {
        return await(reactive.restore(file, sharding));
    }

    /** As {@link #restore(Path)}, from a stream. */
    public CollectionInfo restore(RestoreSpec spec) {
        return await(reactive.restore(spec));
    }
}
