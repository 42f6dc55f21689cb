package io.hakes.gateway.maintain;

import io.hakes.core.collection.Generation;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.write.CollectionWriter;
import io.hakes.index.rows.RowKeys;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Copies a collection's existing points into the generation that is being built. Points that are written after that
 * generation was announced in the log go to it directly, and are not copied.
 *
 * <p>One batch is read from a shard while earlier ones are encoded and appended, so the batches may reach the log in
 * any order, and long after they were read. That is safe because a table that is being filled records what has been
 * written to each id since it was announced.
 */
final class Backfill {
    /** The heap for one batch. A shard returns about 4 MB, which is copied a few times on its way to the log. */
    private static final long BATCH_MEMORY = 32 << 20;

    private static final int CONCURRENT_BATCHES = Math.clamp(LimitProperties.HEAP_SHARE / BATCH_MEMORY, 1, 4);

    private final JobServices services;
    private final JobContext context;
    private final Consumer<LogHead> requirePending;
    private final long announced;

    /**
     * {@code requirePending} throws if the generation has been abandoned. Writes after the sequence number
     * {@code announced} go to the generation directly, so they are not copied.
     */
    Backfill(JobServices services, JobContext context, Consumer<LogHead> requirePending, long announced) {
        this.services = services;
        this.context = context;
        this.requirePending = requirePending;
        this.announced = announced;
    }

    /** Blocks until every point is in the log. {@code copied} receives the number of points copied so far. */
    void run(Generation source, LongConsumer copied) {
        context.await(Flux.fromIterable(source.placement().shards())
                .concatMap(this::batches)
                .flatMap(
                        batch -> step(head -> services.writer().backfill(head, batch))
                                .thenReturn(batch.size()),
                        CONCURRENT_BATCHES)
                .scan(0L, (total, points) -> total + points)
                .doOnNext(copied::accept)
                .last());
    }

    /** Reads one batch ahead of the demand, and no further. */
    private Flux<List<StoredPoint>> batches(StreamId shard) {
        return scan(shard, 0).expand(batch -> scan(shard, batch.getLast().origin()));
    }

    private Mono<List<StoredPoint>> scan(StreamId shard, long after) {
        return step(head -> {
                    Include needed = CollectionWriter.neededForBackfill(head.state());
                    RefineCall.Scan scan = new RefineCall.Scan(after, RowKeys.of(announced + 1, 0), needed);
                    return services.transport().call(CollectionRoute.at(head).target(shard), scan);
                })
                .filter(batch -> !batch.isEmpty());
    }

    /** Runs one step with its own retries. Their time limit starts with the step, not with the whole backfill. */
    private <T> Mono<T> step(Function<LogHead, Mono<T>> work) {
        return Mono.defer(() ->
                JobContext.retryTransient(services.router().withHeadById(context.collectionId(), head -> {
                    requirePending.accept(head);
                    return work.apply(head);
                })));
    }
}
