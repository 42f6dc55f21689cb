package io.hakes.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.worker.Compute;
import io.hakes.index.Metric;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.params.SearchParameters;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

class QueryBatcherTest {
    private static final float[][] POINTS = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    private static final SearchParameters PARAMETERS =
            SearchParameters.base(BaseBuilder.build(Metric.L2, POINTS, BuildPlan.of(4, 4, null, null), _ -> {}));

    private final SimpleMeterRegistry meters = new SimpleMeterRegistry();

    @Test
    void clientsThatKeepTheQueueFromEmptyingAreAllServedInBatches() {
        try (Compute compute = new Compute()) {
            QueryBatcher batcher = new QueryBatcher(compute, 32, meters);
            Flux<Integer> answers = Flux.range(0, 500)
                    .flatMap(_ -> batcher.submit(PARAMETERS, POINTS[0], _ -> 1).repeat(39), 500);
            assertThat(answers.count().block(Duration.ofMinutes(2))).isEqualTo(20_000);
        }
        assertThat(meters.summary("hakes.filter.batch.size").max()).isGreaterThan(1);
    }

    @Test
    void aQueryWhoseCallerHasGoneIsNotSearched() {
        AtomicInteger searches = new AtomicInteger();
        CompletableFuture<Void> gate = new CompletableFuture<>();
        try (Compute compute = new Compute()) {
            for (int i = 0; i < compute.threads(); i++) {
                compute.submit(false, gate::join, _ -> {});
            }
            new QueryBatcher(compute, 32, meters)
                    .submit(PARAMETERS, POINTS[0], _ -> searches.incrementAndGet())
                    .subscribe()
                    .dispose();
            gate.complete(null);
        }
        assertThat(searches).hasValue(0);
    }
}
