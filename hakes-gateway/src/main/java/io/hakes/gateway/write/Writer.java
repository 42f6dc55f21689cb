package io.hakes.gateway.write;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Placement;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.Append;
import io.hakes.core.log.Head;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.Stages;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.Limits;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.gateway.route.Route;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.Filter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Turns each write into one atomic append. A vector is encoded once for each generation; its code goes to one filter
 * group, and the vector itself only to the shard that owns it. Each method emits the write's sequence number.
 */
public final class Writer {
    private static final int ENCODE_CHUNK = 256;
    private static final int CHUNKS_AT_ONCE = 4;
    /** A batch of more points than this takes too long to put together on an event loop. */
    private static final int FEW_POINTS = 16;

    private final Directory directory;
    private final Stages stages;
    private final Reader reader;
    private final Limits limits;
    private final MemoryLedger memory;

    private record Encoded(byte[] bytes, int partition) {
        static final Encoded NONE = new Encoded(new byte[0], 0);
    }

    public Writer(Directory directory, Stages stages, Reader reader, Limits limits, MemoryLedger memory) {
        this.directory = directory;
        this.stages = stages;
        this.reader = reader;
        this.limits = limits;
        this.memory = memory;
    }

    public Mono<Long> upsert(Head head, List<Point> given) {
        Map<String, Point> last = new LinkedHashMap<>();
        given.forEach(point -> last.put(point.id(), point));
        List<Point> points = List.copyOf(last.values());
        List<Generation> generations = head.state().generations();
        return Flux.fromIterable(generations)
                .flatMapSequential(generation -> encode(
                        head, generation, points.stream().map(Point::vector).toList()))
                .collectList()
                .flatMap(codes -> append(head, points.size(), batch -> {
                    for (int g = 0; g < generations.size(); g++) {
                        for (int i = 0; i < points.size(); i++) {
                            put(
                                    batch,
                                    head.state(),
                                    generations.get(g),
                                    RowKeys.of(0, i),
                                    points.get(i),
                                    codes.get(g).get(i));
                        }
                    }
                }));
    }

    /** Merges into metadata. An absent id is passed over. */
    public Mono<Long> update(Head head, Map<String, MetadataPatch> patches) {
        return reader.get(Route.at(head), patches.keySet(), new Include(true, false, false))
                .onErrorMap(
                        ErrorCode.LIMIT_EXCEEDED::matches,
                        tooLarge -> ErrorCode.LIMIT_EXCEEDED.because(
                                "the metadata that these points have is larger than the limit of "
                                        + limits.answer().toBytes()
                                        + " bytes for one update; send fewer points at a time",
                                tooLarge))
                .flatMap(current -> append(head, patches.size(), batch -> {
                    int position = 0;
                    for (Map.Entry<String, MetadataPatch> patch : patches.entrySet()) {
                        if (current.get(patch.getKey()) instanceof StoredPoint point) {
                            batch.patch(
                                    head.state(),
                                    new Change.Patch(RowKeys.of(0, position++), point.id(), patch.getValue()),
                                    mergedBytes(point, patch.getValue()));
                        }
                    }
                }));
    }

    public Mono<Long> delete(Head head, List<String> ids) {
        return append(
                head,
                ids.size(),
                batch -> ids.stream().distinct().forEach(id -> batch.delete(head.state(), new Change.Delete(id))));
    }

    /** Deletes what matches now. A point that is upserted between the look and the append stays. */
    public Mono<Long> delete(Head head, Filter filter) {
        Route route = Route.at(head);
        return Flux.fromIterable(route.groups())
                .flatMap(group ->
                        stages.call(route.target(group), new FilterCall.Select(filter, limits.deleteMatches() + 1)))
                .collectList()
                .flatMap(groups -> {
                    int matches = groups.stream()
                            .mapToInt(group -> group.ids().size())
                            .sum();
                    if (matches > limits.deleteMatches()) {
                        throw ErrorCode.LIMIT_EXCEEDED.because("filter matches more than the limit of "
                                + limits.deleteMatches() + " points for one delete; narrow it, and repeat");
                    }
                    return append(
                            head,
                            matches,
                            batch -> groups.forEach(group -> group.ids()
                                    .forEach(id ->
                                            batch.delete(head.state(), new Change.Delete(id, group.sequence())))));
                });
    }

    /** Returns the parts of a point that {@link #backfill} uses. A document is needed only if the vectors move. */
    public static Include neededForBackfill(CollectionState state) {
        return new Include(true, Batch.ownsPlacement(state, requireNonNull(state.pending())), true);
    }

    /** Copies points, as the refine stage returned them, into the pending generation. */
    public Mono<Long> backfill(Head head, List<StoredPoint> points) {
        Generation pending = requireNonNull(head.state().pending());
        return encode(
                        head,
                        pending,
                        points.stream()
                                .map(point -> requireNonNull(point.vector()))
                                .toList())
                .flatMap(codes -> append(head, points.size(), batch -> {
                    for (int i = 0; i < points.size(); i++) {
                        copy(batch, head.state(), pending, points.get(i), codes.get(i));
                    }
                }));
    }

    private static void put(
            Batch batch, CollectionState state, Generation generation, long key, Point point, Encoded code) {
        Function<byte[], Change> row =
                payload -> new Change.Put(Row.upserted(key, point.id(), point.metadata(), payload));
        Placement placement = generation.placement();
        StreamId owner = addCode(batch, generation, point.id(), code, row);
        if (Batch.ownsPlacement(state, generation)) {
            batch.add(generation, owner, row.apply(VectorTable.payload(point.vector(), point.document())));
            if (!placement.placesById()) {
                // The previous version may have fallen in a partition of any other shard.
                placement.shards().stream()
                        .filter(shard -> !shard.equals(owner))
                        .forEach(shard -> batch.add(generation, shard, new Change.Delete(point.id())));
            }
        }
    }

    private static void copy(
            Batch batch, CollectionState state, Generation generation, StoredPoint point, Encoded code) {
        byte[] metadata = requireNonNull(point.metadata()).toBytes();
        Function<byte[], Change> row =
                payload -> new Change.Backfill(new Row(point.key(), point.origin(), point.id(), metadata, payload));
        StreamId owner = addCode(batch, generation, point.id(), code, row);
        if (Batch.ownsPlacement(state, generation)) {
            batch.add(
                    generation,
                    owner,
                    row.apply(VectorTable.payload(requireNonNull(point.vector()), point.document())));
        }
    }

    /** Gives a point's filter group its row, and returns the shard that the row names. */
    private static StreamId addCode(
            Batch batch, Generation generation, String id, Encoded code, Function<byte[], Change> row) {
        int shard = generation.placement().shardOf(id, code.partition());
        batch.add(generation, generation.groupOf(id), row.apply(FilterTable.payload(shard, code.bytes())));
        return generation.placement().shards().get(shard);
    }

    private Mono<List<Encoded>> encode(Head head, Generation generation, List<float[]> vectors) {
        if (generation.index() == null) {
            return Mono.just(Collections.nCopies(vectors.size(), Encoded.NONE));
        }
        Route route = new Route(head.state(), generation, head.revision());
        return Flux.fromIterable(vectors)
                .buffer(ENCODE_CHUNK)
                .flatMapSequential(
                        chunk -> stages.call(route.target(route.anyGroup()), new FilterCall.Encode(chunk)),
                        CHUNKS_AT_ONCE)
                .flatMapIterable(chunk -> IntStream.range(0, chunk.partitions().length)
                        .mapToObj(i -> new Encoded(chunk.codes().get(i), chunk.partitions()[i]))
                        .toList())
                .collectList();
    }

    private Mono<Long> append(Head head, int points, Consumer<Batch> fill) {
        if (points == 0) {
            return Mono.just(directory.acknowledge(head));
        }
        Mono<Long> append = Mono.defer(() -> {
            Batch batch = new Batch();
            fill.accept(batch);
            Append entries = Append.write(head, batch::entry);
            return memory.admit(head.state().id(), batch.demands(), directory.append(entries));
        });
        return points > FEW_POINTS ? append.subscribeOn(Schedulers.boundedElastic()) : append;
    }

    /** Returns the size that a point's metadata will have, or throws if that is past the limit. */
    private int mergedBytes(StoredPoint point, MetadataPatch patch) {
        int bytes = patch.applyTo(requireNonNull(point.metadata())).toBytes().length;
        if (bytes > limits.metadata().toBytes()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("the metadata of point '" + point.id() + "' would grow to " + bytes
                    + " bytes; the limit is " + limits.metadata().toBytes());
        }
        return bytes;
    }
}
