package io.hakes.gateway.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.catalog.Registry;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.NodeReport;
import io.hakes.index.Metric;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** The runner's periodic report is never started here, so the store changes only at a job's start and at shutdown. */
class JobRunnerTest {
    private static final NodeReport GATEWAY =
            new NodeReport("gateway", 0, Role.GATEWAY, 0, "", true, "", List.of(), null, null, null, Map.of());

    private final JobStore store = new JobStore(new ClusterServices(null, new SlowRegistry(), null, null));
    private final JobRunner runner = new JobRunner(store, new LeaseHeartbeat(new LocalMembership(), () -> GATEWAY));

    /** Holds one document, and applies a write late enough that work which did not wait for it would start first. */
    private static final class SlowRegistry implements Registry {
        private volatile Versioned stored = Versioned.ABSENT;

        @Override
        public Mono<Versioned> read(String name) {
            return Mono.fromSupplier(() -> stored);
        }

        @Override
        public Mono<Boolean> replace(String name, long version, byte[] content) {
            return Mono.delay(Duration.ofMillis(20)).map(_ -> {
                stored = new Versioned(version + 1, content);
                return true;
            });
        }

        @Override
        public Mono<Void> delete(String name) {
            return Mono.error(new UnsupportedOperationException());
        }
    }

    @AfterEach
    void stop() {
        runner.stop();
    }

    @Test
    void workBeginsOnlyOnceTheStoreShowsTheJobAsRunning() throws Exception {
        CompletableFuture<Job.State> seen = new CompletableFuture<>();

        submit(context -> {
            seen.complete(status(context.jobId()).state());
            return Map.of();
        });

        assertThat(seen.get(1, TimeUnit.MINUTES)).isEqualTo(Job.State.RUNNING);
    }

    @Test
    void aJobThatWasCancelledInTheQueueDoesNoWork() throws Exception {
        CompletableFuture<Map<String, Object>> first = new CompletableFuture<>();
        CompletableFuture<String> next = new CompletableFuture<>();
        submit(context -> context.await(Mono.fromFuture(first)));
        store.cancel(submit(_ -> Map.of("first", next.complete("cancelled")))).block();
        submit(_ -> Map.of("first", next.complete("later")));

        first.complete(Map.of());

        assertThat(next.get(1, TimeUnit.MINUTES)).isEqualTo("later");
    }

    @Test
    void theOutcomesOfTheLastJobsAreStoredAtShutdown() throws Exception {
        CompletableFuture<Void> started = new CompletableFuture<>();
        String finished = submit(_ -> Map.of());
        String interrupted = submit(context -> {
            started.complete(null);
            return context.await(Mono.never());
        });
        started.get(1, TimeUnit.MINUTES);

        runner.stop();

        assertThat(status(finished).state()).isEqualTo(Job.State.SUCCEEDED);
        assertThat(status(interrupted).error()).isEqualTo("the server that ran it stopped");
    }

    /** Queues a build of a new collection, and returns the job's id. Builds run one at a time, in order. */
    private String submit(JobRunner.Work work) {
        CollectionState collection =
                CollectionState.create("c", Settings.defaults(2, Metric.L2), new Sharding(ShardPolicy.ID, 1, 1));
        return runner.submit(collection, Job.Type.BUILD, "a test", work).block().id();
    }

    private Job.Status status(String id) {
        return store.get(id).block().status();
    }
}
