package io.hakes.server.harness;

import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.read.SearchResult;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.gateway.read.VectorSearcher;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.route.ReadOptions;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.function.UnaryOperator;
import org.springframework.context.ApplicationContext;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Searches through the real stages of a deployment, and counts the row keys in each call and each reply. */
public final class WatchedSearcher implements StageTransport {
    private final ApplicationContext gateway;
    private final UnaryOperator<StageCall<?>> beforeCall;
    private final LongAccumulator mostKeys = new LongAccumulator(Math::max, 0);

    /** {@code beforeCall} may block, and returns the call to make in place of the one that it is given. */
    public WatchedSearcher(Topology topology, UnaryOperator<StageCall<?>> beforeCall) {
        gateway = topology.deployment().context("server");
        this.beforeCall = beforeCall;
    }

    /** Returns the ids of each search's hits. */
    public List<List<String>> search(TestCollection collection, List<VectorSearch> searches) {
        VectorSearcher searcher = new VectorSearcher(this, gateway.getBean(LimitProperties.class));
        List<SearchResult> answers = gateway.getBean(CollectionRouter.class)
                .read(collection.name(), ReadOptions.SESSION, route -> searcher.search(route, searches, false))
                .block();
        return answers.stream()
                .map(answer -> answer.hits().stream().map(StoredPoint::id).toList())
                .toList();
    }

    /** Returns the most keys that one call or one reply has had. */
    public long mostKeys() {
        return mostKeys.get();
    }

    @Override
    @SuppressWarnings("unchecked")
    public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
        return Mono.fromSupplier(() -> (StageCall<R>) beforeCall.apply(call))
                .subscribeOn(Schedulers.boundedElastic())
                .doOnNext(this::count)
                .flatMap(made -> gateway.getBean(StageTransport.class).call(target, made))
                .doOnNext(this::count);
    }

    private void count(Object message) {
        mostKeys.accumulate(
                switch (message) {
                    case FilterCall.Rows rows -> rows.keys().length;
                    case FilterCall.Found found ->
                        found.candidates().stream()
                                .filter(Objects::nonNull)
                                .mapToLong(rows -> rows.keys().length)
                                .sum();
                    case RefineCall.Rank rank ->
                        rank.queries().stream()
                                .mapToLong(query -> query.keys() == null ? 0 : query.keys().length)
                                .sum();
                    default -> 0;
                });
    }
}
