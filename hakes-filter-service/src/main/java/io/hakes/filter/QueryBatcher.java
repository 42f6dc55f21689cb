package io.hakes.filter;

import io.hakes.core.worker.Compute;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * Dynamic batching. Each query joins a lock-free queue and asks for a thread. A thread that finds others waiting takes
 * its share of them and reduces them all in one matrix product, which reads the matrix once instead of once each.
 * Nothing ever waits for a batch to fill: on an idle worker every batch is of one.
 */
final class QueryBatcher {
    private final Compute compute;
    private final int maxBatch;
    private final DistributionSummary batchSizes;
    private final Queue<Waiting<?>> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queued = new AtomicInteger();

    private record Waiting<T>(
            SearchParameters parameters,
            float[] vector,
            Function<ReducedQuery, T> search,
            MonoSink<T> sink,
            AtomicBoolean taken) {
        void finish(Supplier<ReducedQuery> query) {
            Compute.complete(sink, () -> search.apply(query.get()));
        }
    }

    QueryBatcher(Compute compute, int maxBatch, MeterRegistry meters) {
        this.compute = compute;
        this.maxBatch = Math.max(1, maxBatch);
        batchSizes = DistributionSummary.builder("hakes.filter.batch.size")
                .description("Queries reduced in one matrix product")
                .register(meters);
    }

    /** Reduces the vector, perhaps along with others, and then searches with it on the same thread. */
    <T> Mono<T> submit(SearchParameters parameters, float[] vector, Function<ReducedQuery, T> search) {
        return Mono.create(sink -> {
            Waiting<T> waiting = new Waiting<>(parameters, vector, search, sink, new AtomicBoolean());
            queue.add(waiting);
            queued.incrementAndGet();
            sink.onCancel(() -> take(waiting));
            compute.submit(false, () -> drain(waiting), overloaded -> {
                if (take(waiting)) {
                    sink.error(overloaded);
                }
            });
        });
    }

    /**
     * The turn of a query that went with an earlier batch is passed up. Were it spent on later queries, turns would
     * come in faster than they are used, and fill the threads' queue under a load that can well be served.
     */
    private void drain(Waiting<?> first) {
        int share = Math.clamp(Math.ceilDiv(queued.get(), compute.threads()), 1, maxBatch);
        if (!take(first)) {
            return;
        }
        List<Waiting<?>> batch = new ArrayList<>(List.of(first));
        for (Iterator<Waiting<?>> others = queue.iterator(); batch.size() < share && others.hasNext(); ) {
            Waiting<?> next = others.next();
            if (take(next)) {
                batch.add(next);
            }
        }
        batch.stream().collect(Collectors.groupingBy(Waiting::parameters)).forEach(this::search);
    }

    private void search(SearchParameters parameters, List<Waiting<?>> batch) {
        batchSizes.record(batch.size());
        List<ReducedQuery> reduced = new ArrayList<>();
        for (int i = 0; i < batch.size(); i++) {
            int at = i;
            // The product is made within the first query's turn, so that a failure of it reaches a caller.
            batch.get(i).finish(() -> {
                if (reduced.isEmpty()) {
                    reduced.addAll(List.of(parameters.reduce(
                            batch.stream().map(Waiting::vector).toArray(float[][]::new))));
                }
                return reduced.get(at);
            });
        }
    }

    /** Takes a query out of the queue, unless another thread has. */
    private boolean take(Waiting<?> waiting) {
        if (waiting.taken().getAndSet(true)) {
            return false;
        }
        queue.remove(waiting);
        queued.decrementAndGet();
        return true;
    }
}
