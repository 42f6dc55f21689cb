package io.hakes.gateway.write;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Placement;
import io.hakes.core.collection.StreamId;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.core.text.Languages;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.read.FanOut;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.text.TermVector;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Performs upserts, updates and deletes, each as one atomic append to the collection's log. Thread-safe.
 *
 * <p>A vector is encoded once for each generation. Its code goes to one filter group, and the vector itself only to the
 * shard that owns it. A write by filter first asks the filter groups which points match. It then appends those ids,
 * with the sequence number at which they matched.
 */
public final class CollectionWriter {
    private static final int ENCODE_CHUNK = 256;
    private static final int CHUNKS_AT_ONCE = 4;
    /** A batch with more points than this, or with documents to analyse, is too slow to build on an event loop. */
    private static final int FEW_POINTS = 16;

    /** A delete by ids can succeed without the workers, so it waits only this long for them to count the ids. */
    private static final Duration COUNT_TIMEOUT = Duration.ofSeconds(2);

    private final CollectionRouter router;
    private final StageTransport transport;
    private final CollectionReader reader;
    private final LimitProperties limits;
    private final MemoryLedger memory;

    /** The heap that the updates by filter in progress hold. Admission control sees only their small bodies. */
    private final AtomicLong updateBytes = new AtomicLong();

    /**
     * What a write did.
     *
     * @param sequence its number in the log
     * @param touched how many stored points it deleted or updated, as counted just before it; null if that is unknown
     */
    public record Outcome(long sequence, @Nullable Long touched) {}

    private record Encoded(byte[] bytes, int partition) {
        static final Encoded NONE = new Encoded(new byte[0], 0);
    }

    public CollectionWriter(
            CollectionRouter router,
            StageTransport transport,
            CollectionReader reader,
            LimitProperties limits,
            MemoryLedger memory) {
        this.router = router;
        this.transport = transport;
        this.reader = reader;
        this.limits = limits;
        this.memory = memory;
    }

    /** Emits the write's sequence number. */
    public Mono<Long> upsert(LogHead head, List<IncomingPoint> points) {
        Map<String, IncomingPoint> byId = lastOfEachId(points);
        return puts(head, List.copyOf(byId.values())).flatMap(puts -> append(head, byId.size(), puts));
    }

    /**
     * Upserts points, and deletes every other point that matches the filter at this write's position in the log. If two
     * clients replace one document concurrently, the later write therefore removes all that the earlier one added, with
     * no lock and no retry.
     */
    public Mono<Outcome> replace(LogHead head, List<IncomingPoint> points, MetadataFilter filter) {
        Map<String, IncomingPoint> byId = lastOfEachId(points);
        return puts(head, List.copyOf(byId.values()))
                .flatMap(puts -> select(head, filter, null, limits.deleteMatches(), "replace")
                        .flatMap(groups -> {
                            long asOf = groups.getFirst().sequence();
                            List<String> others = ids(groups)
                                    .filter(id -> !byId.containsKey(id))
                                    .toList();
                            return append(head, byId.size() + others.size(), puts.andThen(batch -> {
                                        others.forEach(id -> batch.delete(head.state(), new Change.Delete(id, asOf)));
                                        batch.deleteNewer(head.state(), new Change.DeleteNewer(filter, asOf));
                                    }))
                                    .map(sequence -> new Outcome(sequence, (long) others.size()));
                        }));
    }

    /** Merges patches into the metadata of points. An id that does not exist is skipped. */
    public Mono<Outcome> update(LogHead head, Map<String, MetadataPatch> patches) {
        return reader.get(CollectionRoute.at(head), patches.keySet(), Include.METADATA)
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
                                            limits.metadataLimit()
                                                    .checkPatched(
                                                            point.id(),
                                                            requireNonNull(point.metadata()),
                                                            patch.getValue()));
                                }
                            }
                        })
                        .map(sequence -> new Outcome(sequence, (long) current.size())));
    }

    /** Patches the metadata of the matches. A point upserted between the selection and the append is not patched. */
    public Mono<Outcome> update(LogHead head, MetadataFilter filter, MetadataPatch patch) {
        long bytesEach = LimitProperties.bytesPerUpdate(patch.size(), WriteBatch.holders(head.state()));
        return select(head, filter, patch, limits.updateMatches(bytesEach), "update")
                .flatMap(groups -> {
                    List<String> ids = ids(groups).toList();
                    int[] bytes = groups.stream()
                            .flatMapToInt(group -> Arrays.stream(group.patchedBytes()))
                            .toArray();
                    long asOf = groups.getFirst().sequence();
                    Consumer<WriteBatch> patches = batch -> {
                        for (int i = 0; i < ids.size(); i++) {
                            batch.patch(
                                    head.state(),
                                    new Change.Patch(RowKeys.of(0, i), ids.get(i), patch, asOf),
                                    bytes[i]);
                        }
                    };
                    return Mono.using(
                                    () -> borrow(bytesEach * ids.size()),
                                    _ -> append(head, ids.size(), patches),
                                    lent -> updateBytes.addAndGet(-lent))
                            .map(sequence -> new Outcome(sequence, (long) ids.size()));
                });
    }

    public Mono<Outcome> delete(LogHead head, List<String> ids) {
        return reader.countExisting(CollectionRoute.at(head), ids)
                .timeout(COUNT_TIMEOUT, Mono.empty())
                .onErrorComplete(HakesException.class)
                .singleOptional()
                .flatMap(count -> delete(head, ids.stream().distinct().toList(), Long.MAX_VALUE)
                        .map(sequence -> new Outcome(sequence, count.orElse(null))));
    }

    /** Deletes the matches. A point upserted between the selection and the append is not deleted. */
    public Mono<Outcome> delete(LogHead head, MetadataFilter filter) {
        return select(head, filter, null, limits.deleteMatches(), "delete").flatMap(groups -> {
            List<String> ids = ids(groups).toList();
            return delete(head, ids, groups.getFirst().sequence())
                    .map(sequence -> new Outcome(sequence, (long) ids.size()));
        });
    }

    /** Deletes distinct ids, except those upserted after {@code asOf}, and emits the sequence number. */
    public Mono<Long> delete(LogHead head, List<String> ids, long asOf) {
        return append(
                head, ids.size(), batch -> ids.forEach(id -> batch.delete(head.state(), new Change.Delete(id, asOf))));
    }

    /** Returns the parts of a point that {@link #backfill} needs. The document is needed to move it or to index it. */
    public static Include neededForBackfill(CollectionState state) {
        Generation pending = requireNonNull(state.pending());
        return new Include(true, WriteBatch.ownsPlacement(state, pending) || pending.language() != null, true);
    }

    /** Copies points, as the refine stage returned them, into the pending generation. */
    public Mono<Long> backfill(LogHead head, List<StoredPoint> points) {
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

    private static Map<String, IncomingPoint> lastOfEachId(List<IncomingPoint> points) {
        Map<String, IncomingPoint> last = new LinkedHashMap<>();
        points.forEach(point -> last.put(point.id(), point));
        return last;
    }

    /** Encodes points with distinct ids, and emits a function that adds them to a batch. */
    private Mono<Consumer<WriteBatch>> puts(LogHead head, List<IncomingPoint> points) {
        CollectionState state = head.state();
        List<Generation> generations = state.generations();
        Mono<Consumer<WriteBatch>> puts = Flux.fromIterable(generations)
                .flatMapSequential(generation -> encode(
                        head,
                        generation,
                        points.stream().map(IncomingPoint::vector).toList()))
                .collectList()
                .map(codes -> batch -> {
                    for (int g = 0; g < generations.size(); g++) {
                        for (int i = 0; i < points.size(); i++) {
                            put(
                                    batch,
                                    state,
                                    generations.get(g),
                                    RowKeys.of(0, i),
                                    points.get(i),
                                    codes.get(g).get(i));
                        }
                    }
                });
        boolean expiring = !state.settings().timeToLive().equals(TimeToLive.NONE)
                || points.stream().anyMatch(point -> point.lifetime().expiresAt() != null);
        return expiring ? router.markExpiring(state.id()).then(puts) : puts;
    }

    /** Emits each group's matches at one sequence number, or fails if they are too many for one log entry. */
    private Mono<List<FilterCall.Selected>> select(
            LogHead head, MetadataFilter filter, @Nullable MetadataPatch patch, int limit, String write) {
        FilterCall.Select call = new FilterCall.Select(filter, limit + 1, patch, limits.metadataLimit());
        return FanOut.askGroups(transport, CollectionRoute.at(head), call).doOnNext(groups -> {
            if (groups.stream().mapToLong(group -> group.ids().size()).sum() > limit) {
                throw ErrorCode.LIMIT_EXCEEDED.because((write.equals("replace") ? write : "filter")
                        + " matches more than the limit of " + limit + " points for one " + write
                        + "; narrow it, and repeat");
            }
        });
    }

    private long borrow(long bytes) {
        if (updateBytes.addAndGet(bytes) > LimitProperties.HEAP_SHARE) {
            updateBytes.addAndGet(-bytes);
            throw ErrorCode.OVERLOADED.because("other updates by filter hold the memory that this one needs");
        }
        return bytes;
    }

    private static Stream<String> ids(List<FilterCall.Selected> groups) {
        return groups.stream().flatMap(group -> group.ids().stream());
    }

    private static void put(
            WriteBatch batch,
            CollectionState state,
            Generation generation,
            long key,
            IncomingPoint point,
            Encoded code) {
        Function<byte[], Change> row =
                payload -> new Change.Put(Row.upserted(key, point.id(), point.metadata(), payload, point.lifetime()));
        Placement placement = generation.placement();
        StreamId owner = addCode(batch, generation, point.id(), code, point.document(), row);
        if (WriteBatch.ownsPlacement(state, generation)) {
            batch.add(generation, owner, row.apply(VectorTable.payload(point.vector(), point.document())));
            if (!placement.placesById()) {
                // The point's previous row may be on any other shard, since its partition may have changed.
                placement.shards().stream()
                        .filter(shard -> !shard.equals(owner))
                        .forEach(shard -> batch.add(generation, shard, new Change.Delete(point.id())));
            }
        }
    }

    private static void copy(
            WriteBatch batch, CollectionState state, Generation generation, StoredPoint point, Encoded code) {
        byte[] metadata = requireNonNull(point.metadata()).toBytes();
        Function<byte[], Change> row = payload -> new Change.Backfill(
                new Row(point.key(), point.origin(), point.id(), metadata, payload, point.lifetime()));
        StreamId owner = addCode(batch, generation, point.id(), code, point.document(), row);
        if (WriteBatch.ownsPlacement(state, generation)) {
            batch.add(
                    generation,
                    owner,
                    row.apply(VectorTable.payload(requireNonNull(point.vector()), point.document())));
        }
    }

    /** Adds a point's row for its filter group to the batch, and returns the shard that owns its vector. */
    private static StreamId addCode(
            WriteBatch batch,
            Generation generation,
            String id,
            Encoded code,
            @Nullable String document,
            Function<byte[], Change> row) {
        TermVector terms = document != null && generation.language() instanceof String language
                ? Languages.analyzer(language).ofDocument(document)
                : TermVector.EMPTY;
        int shard = generation.placement().shardOf(id, code.partition());
        batch.add(generation, generation.groupOf(id), row.apply(FilterTable.payload(shard, code.bytes(), terms)));
        return generation.placement().shards().get(shard);
    }

    private Mono<List<Encoded>> encode(LogHead head, Generation generation, List<float[]> vectors) {
        if (generation.index() == null) {
            return Mono.just(Collections.nCopies(vectors.size(), Encoded.NONE));
        }
        CollectionRoute route = new CollectionRoute(head.state(), generation, head.revision());
        return Flux.fromIterable(vectors)
                .buffer(ENCODE_CHUNK)
                .flatMapSequential(
                        chunk -> transport.call(route.target(route.anyGroup()), new FilterCall.Encode(chunk)),
                        CHUNKS_AT_ONCE)
                .flatMapIterable(chunk -> IntStream.range(0, chunk.partitions().length)
                        .mapToObj(i -> new Encoded(chunk.codes().get(i), chunk.partitions()[i]))
                        .toList())
                .collectList();
    }

    private Mono<Long> append(LogHead head, int points, Consumer<WriteBatch> fill) {
        if (points == 0) {
            return Mono.just(router.acknowledge(head));
        }
        Mono<Long> append = Mono.defer(() -> {
            WriteBatch batch = new WriteBatch();
            fill.accept(batch);
            LogAppend entries = LogAppend.write(head, batch::entry);
            return memory.admit(head.state().id(), batch.demands(), router.append(entries));
        });
        return points > FEW_POINTS || head.state().settings().language() != null
                ? append.subscribeOn(Schedulers.boundedElastic())
                : append;
    }
}
