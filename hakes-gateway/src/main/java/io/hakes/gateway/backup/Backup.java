package io.hakes.gateway.backup;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.backup.Section;
import io.hakes.index.backup.SectionWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Writes a consistent backup of a collection to a stream. An instance serves one backup.
 *
 * <p>The log's head gives the settings and the sequence number together. Each refine shard is asked to hold a snapshot
 * of its points at that number, so writes, compactions and checkpoints can continue during the backup.
 */
public final class Backup {
    /** How often the snapshots are renewed on the shards that are not being read. */
    private static final Duration RENEWAL = Duration.ofSeconds(30);

    private final StageTransport transport;
    private final CollectionRoute route;
    private final BackupManifest manifest;
    private final List<Section> parameters;

    /** How far one shard has been read. */
    private record Cursor(StreamId shard, long after) {}

    private Backup(StageTransport transport, CollectionRoute route, BackupManifest manifest, List<Section> parameters) {
        this.transport = transport;
        this.route = route;
        this.manifest = manifest;
        this.parameters = parameters;
    }

    /** Takes the snapshot. Every failure that can be foreseen happens here, before any byte has been written. */
    public static Mono<Backup> at(LogHead head, StageTransport transport) {
        CollectionRoute route = CollectionRoute.at(head);
        CollectionState state = head.state();
        BuiltIndex index = state.active().index();
        Mono<Long> points = Flux.fromIterable(route.shards())
                .flatMap(shard -> transport.call(route.target(shard), new RefineCall.Hold(head.sequence())))
                .reduce(0L, Long::sum);
        return Mono.zip(points, partitionSizes(transport, route), parameters(transport, route))
                .map(found -> new Backup(
                        transport,
                        route,
                        new BackupManifest(
                                state.name(),
                                Instant.now(),
                                head.sequence(),
                                found.getT1(),
                                state.settings(),
                                state.active().sharding(),
                                index,
                                found.getT2()),
                        found.getT3()));
    }

    /** Writes the backup, and blocks meanwhile. If it fails, the stream lacks its last section. */
    public void writeTo(OutputStream stream) throws IOException {
        writeTo(stream, System::nanoTime);
    }

    void writeTo(OutputStream stream, LongSupplier nanoTime) throws IOException {
        SectionWriter out = new SectionWriter(stream);
        out.write(Section.Kind.MANIFEST, StoredJson.write(manifest));
        for (Section section : parameters) {
            out.write(section.kind(), section.body());
        }

        Deque<Cursor> unread = new ArrayDeque<>();
        route.shards().forEach(shard -> unread.add(new Cursor(shard, 0)));
        long written = 0;
        long renewed = nanoTime.getAsLong();
        while (unread.poll() instanceof Cursor cursor) {
            if (nanoTime.getAsLong() - renewed > RENEWAL.toNanos()) {
                unread.forEach(waiting -> JobContext.retryTransient(
                                transport.call(route.target(waiting.shard()), new RefineCall.Hold(manifest.sequence())))
                        .block());
                renewed = nanoTime.getAsLong();
            }
            List<StoredPoint> points = JobContext.retryTransient(transport.call(
                            route.target(cursor.shard()), new RefineCall.ScanHeld(manifest.sequence(), cursor.after())))
                    .blockOptional()
                    .orElseThrow();
            if (!points.isEmpty()) {
                out.write(Section.Kind.POINTS, PointSections.encode(points));
                written += points.size();
                unread.add(new Cursor(cursor.shard(), points.getLast().origin()));
            }
        }
        if (written != manifest.points()) {
            throw new IllegalStateException("the shards counted " + manifest.points() + " points, and gave " + written);
        }
        out.write(Section.Kind.END, new byte[0]);
    }

    private static Mono<int[]> partitionSizes(StageTransport transport, CollectionRoute route) {
        return route.generation().index() == null
                ? Mono.just(new int[0])
                : Flux.fromIterable(route.groups())
                        .flatMap(group -> transport.call(route.target(group), new FilterCall.CountPartitions()))
                        .reduce((some, more) -> IntStream.range(0, some.length)
                                .map(p -> some[p] + more[p])
                                .toArray());
    }

    private static Mono<List<Section>> parameters(StageTransport transport, CollectionRoute route) {
        if (!(route.generation().index() instanceof BuiltIndex index)) {
            return Mono.just(List.of());
        }
        CallTarget group = route.target(route.anyGroup());
        return transport
                .call(group, new FilterCall.ReadInsertParameters())
                .map(bytes -> new Section(Section.Kind.INSERT_PARAMETERS, bytes))
                .concatWith(Flux.fromIterable(index.versions())
                        .concatMap(version ->
                                transport.call(group, new FilterCall.ReadSearchParameters(version.version())))
                        .map(bytes -> new Section(Section.Kind.SEARCH_PARAMETERS, bytes)))
                .collectList();
    }
}
