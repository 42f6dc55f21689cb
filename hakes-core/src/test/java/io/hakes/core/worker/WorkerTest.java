package io.hakes.core.worker;

import static io.hakes.core.file.TestLog.STATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.file.FileLog;
import io.hakes.core.file.FileRegistry;
import io.hakes.core.log.LogAppend;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.index.fault.FaultyDisk;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.unit.DataSize;

/** A refine worker with two collections. Each fails in turn, since the worker may come to either first. */
class WorkerTest {
    private final FaultyDisk logDisk = new FaultyDisk();
    private final LocalMembership membership = new LocalMembership();

    @TempDir
    Path root;

    private FileLog log;
    private Worker worker;
    private volatile boolean shortOfMemory;

    @BeforeEach
    void createCollections() throws IOException {
        log = new FileLog(logDisk.view(root.resolve("log")), 1 << 20);
        FileRegistry registry = new FileRegistry(root.resolve("registry"));
        for (String id : List.of("a", "b")) {
            CollectionState state =
                    new CollectionState(id, id, STATE.settings(), STATE.active(), null, 0, 0, null, null);
            log.append(LogAppend.create(state)).block();
            // As the filter stage would, so that the log waits for this worker alone.
            log.trim(id, state.streams().getFirst(), 1, 1).block();
            Catalog.in(registry).update(names -> names.withCollection(id, id)).block();
        }
        CheckpointPolicy always = new CheckpointPolicy(DataSize.ofMegabytes(1), Duration.ZERO);
        worker = new Worker(
                new WorkerAssignment(
                        Role.REFINE,
                        null,
                        root.resolve("refine"),
                        always,
                        Duration.ZERO,
                        IdlePolicy.forHeap(Duration.ofMinutes(1)),
                        new MemoryAccount(1L << 30, null)),
                announce -> {
                    if (shortOfMemory) {
                        throw new OutOfMemoryError("Java heap space");
                    }
                    return new TestReplica.Vectors(announce);
                },
                new ClusterServices(log, registry, membership, () -> ""),
                null,
                new SimpleMeterRegistry());
    }

    @AfterEach
    void close() {
        worker.leave();
        worker.close();
        log.close();
    }

    @ParameterizedTest
    @CsvSource({"a, b", "b, a"})
    void aLogThatCannotBeTrimmedHoldsUpNoOther(String failing, String healthy) throws IOException {
        Path kept = firstSegment(failing);
        Path trimmed = firstSegment(healthy);
        logDisk.failWhen((_, file) -> file.getParent().getFileName().toString().equals(failing));
        worker.join();
        until(() -> !Files.exists(trimmed));
        assertThat(kept).exists();

        logDisk.mend();
        until(() -> !Files.exists(kept));
    }

    @ParameterizedTest
    @CsvSource({"a, b", "b, a"})
    void aCollectionThatCannotBeHostedIsReportedAndHoldsUpNoOther(String failing, String healthy) throws IOException {
        Path trimmed = firstSegment(healthy);
        Path obstacle =
                Files.createFile(Files.createDirectory(root.resolve("refine")).resolve(failing));
        worker.join();
        until(() -> !Files.exists(trimmed));
        until(() -> problems().size() == 1 && worker.unreadiness().isEmpty());
        assertThat(problems().getFirst()).contains(obstacle.toString());

        Files.delete(obstacle);
        until(() -> problems().isEmpty());
    }

    @Test
    void aWriteThatCannotBeAppliedIsTriedEverMoreRarelyAndNamed() {
        shortOfMemory = true;

        worker.join();

        for (int seconds : new int[] {1, 2}) {
            until(() -> worker.unreadiness()
                    .orElse("")
                    .matches(".*write 1 cannot be applied: .*Java heap space; the next try is in " + seconds + " s"));
        }
        shortOfMemory = false;
        until(() -> worker.unreadiness().isEmpty());
    }

    private List<String> problems() {
        return membership.members().block().getFirst().node().replicas().stream()
                .map(ReplicaStatus::problem)
                .filter(Objects::nonNull)
                .toList();
    }

    private Path firstSegment(String collection) throws IOException {
        try (var segments = Files.newDirectoryStream(root.resolve("log").resolve(collection), "*.log")) {
            return segments.iterator().next();
        }
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .until(condition);
    }
}
