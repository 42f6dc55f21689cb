package io.hakes.core.worker;

import static io.hakes.core.file.TestLog.STATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.file.FileLog;
import io.hakes.core.file.FileRegistry;
import io.hakes.core.file.TestLog;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.NodeReport;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.segment.Lifetime;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.unit.DataSize;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** A refine worker with more collections than it may keep open. */
class IdleReplicaTest {
    private static final StreamId STREAM = STATE.streams().getLast();
    private static final int MAX_OPEN = 8;
    private static final Duration LONG = Duration.ofHours(1);

    private final LocalMembership membership = new LocalMembership();
    private final AtomicInteger tablesMade = new AtomicInteger();

    @TempDir
    Path root;

    private FileLog log;
    private FileRegistry registry;
    private Worker worker;

    @BeforeEach
    void open() throws IOException {
        log = new FileLog(root.resolve("log"), 1 << 20);
        registry = new FileRegistry(root.resolve("registry"));
    }

    @AfterEach
    void close() {
        worker.leave();
        worker.close();
        log.close();
        registry.close();
    }

    @Test
    void anIdleReplicaIsSavedAndClosedAndTheNextCallOpensIt() {
        create("a");
        start(log, Duration.ofMillis(300));
        long write = write("a", "p");
        assertThat(points("a", write)).isOne();

        until(() -> checkpointed("a") == write
                && worker.openReplicas() == 0
                && node().replicas().isEmpty());
        assertThat(node().totalSize().points()).isOne();
        int made = tablesMade.get();
        assertThat(worker.call(target("a", write), new StageCall.Measure())
                        .block()
                        .points())
                .isOne();
        assertThat(tablesMade).as("a size is told without opening").hasValue(made);

        assertThat(points("a", write)).isOne();
        assertThat(tablesMade).hasValue(made + 1);
    }

    @Test
    void manyCollectionsInUseAtOnceShareTheRoomAndLoseNoWrite() {
        List<String> ids =
                IntStream.range(0, 5 * MAX_OPEN).mapToObj(i -> "c" + i).toList();
        ids.forEach(this::create);
        start(log, LONG);
        until(() -> worker.unreadiness().isEmpty());
        for (int round = 1; round <= 2; round++) {
            int expected = round;
            ids.parallelStream().forEach(id -> {
                assertThat(points(id, write(id, "p" + expected))).isEqualTo(expected);
                assertThat(worker.openReplicas()).isLessThanOrEqualTo(MAX_OPEN);
            });
        }
        until(() -> node().totalSize().points() == 2L * ids.size());
    }

    @Test
    void withNoNotificationACallStillSeesItsWriteAndTheSweepFindsTheOthers() {
        List.of("a", "b").forEach(this::create);
        start(deaf(log), Duration.ofMillis(300));
        until(() -> worker.unreadiness().isEmpty() && worker.openReplicas() == 0);

        assertThat(points("a", write("a", "closed"))).isOne();
        assertThat(points("a", write("a", "open"))).isEqualTo(2);
        long write = write("b", "unasked");
        until(() -> checkpointed("b") == write);
    }

    @Test
    void aDropThatTheCatalogHasForgottenIsToldFromACatalogThatWasLost() throws IOException {
        List.of("dropped", "lost").forEach(this::create);
        for (String id : List.of("dropped", "lost")) {
            Files.createDirectories(root.resolve("refine").resolve(id).resolve(STREAM.name()));
        }
        log.drop("dropped").block();
        List<String> later = IntStream.range(0, 1000).mapToObj(i -> "later" + i).toList();
        Catalog.in(registry)
                .update(_ -> new Catalog(Map.of(), Map.of(), later, Map.of(), Set.of()))
                .block();

        start(log, LONG);
        until(() -> !Files.exists(root.resolve("refine/dropped")));
        assertThat(worker.unreadiness().orElseThrow()).contains("refine/lost", "neither listed nor dropped");
        assertThat(root.resolve("refine/lost").resolve(STREAM.name())).exists();
    }

    private void start(WriteLog followed, Duration timeout) {
        worker = new Worker(
                new WorkerAssignment(
                        Role.REFINE,
                        null,
                        root.resolve("refine"),
                        new CheckpointPolicy(DataSize.ofMegabytes(1), LONG),
                        Duration.ofMinutes(1),
                        new IdlePolicy(timeout, MAX_OPEN),
                        new MemoryAccount(1L << 30, null)),
                announce -> {
                    tablesMade.incrementAndGet();
                    return new TestReplica.Vectors(announce);
                },
                new ClusterServices(followed, registry, membership, () -> ""),
                null,
                new SimpleMeterRegistry());
        worker.join();
    }

    /** Returns the log with its notifications lost. */
    private static WriteLog deaf(WriteLog log) {
        return (WriteLog) Proxy.newProxyInstance(
                WriteLog.class.getClassLoader(), new Class<?>[] {WriteLog.class}, (_, method, arguments) -> {
                    try {
                        return method.getName().equals("watch") ? Disposables.single() : method.invoke(log, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    private void create(String id) {
        log.append(LogAppend.create(
                        new CollectionState(id, id, STATE.settings(), STATE.active(), null, 0, 0, null, null)))
                .block();
        Catalog.in(registry).update(names -> names.withCollection(id, id)).block();
    }

    private long write(String id, String point) {
        Row row = Row.upserted(
                0, point, Metadata.EMPTY, VectorTable.payload(new float[TestLog.DIMENSION], null), Lifetime.UNTIMED);
        LogEntry entry = new LogEntry.Write(Map.of(0, List.of(new Change.Put(row))));
        return log.head(id)
                .flatMap(head -> log.append(LogAppend.write(head, _ -> entry)))
                .block();
    }

    /** The test's stage answers every call with its size. A gateway repeats a stale call, as this does. */
    private long points(String id, long minSequence) {
        Mono<?> answer = worker.call(target(id, minSequence), new RefineCall.Sample(1, 0));
        return ((StageCall.Size) answer.retryWhen(Retry.max(3).filter(ErrorCode.STALE::matches))
                        .block())
                .points();
    }

    private static CallTarget target(String id, long minSequence) {
        return new CallTarget(id, STREAM, 0, minSequence);
    }

    private long checkpointed(String id) {
        return log.checkpoints(id, STREAM).block().values().stream().findFirst().orElse(0L);
    }

    private NodeReport node() {
        return membership.members().block().getFirst().node();
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofMinutes(1))
                .until(condition);
    }
}
