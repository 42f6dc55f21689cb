package io.hakes.core.worker;

import static io.hakes.core.file.TestLog.STATE;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.file.FileRegistry;
import io.hakes.core.file.TestLog;
import io.hakes.core.log.LogEntry;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.hakes.core.task.PeriodicTask;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.springframework.util.unit.DataSize;
import reactor.core.publisher.Mono;

/** A refine replica that checkpoints, and checks its files, whenever a test tells it to. */
final class TestReplica implements AutoCloseable {
    private static final StreamId STREAM = STATE.streams().getLast();

    private static final CheckpointPolicy POLICY = new CheckpointPolicy(DataSize.ofMegabytes(1), Duration.ZERO);

    /** A peer's address is its directory. */
    static final PeerCheckpoints PEERS = new PeerCheckpoints() {
        @Override
        public List<String> files(String address, String collection, StreamId stream) {
            return List.of(Path.of(address).toFile().list());
        }

        @Override
        public void download(String address, String collection, StreamId stream, String file, Path to)
                throws IOException {
            Files.copy(Path.of(address, file), to, StandardCopyOption.REPLACE_EXISTING);
        }
    };

    final Replica replica = new Replica(STATE.id(), STREAM);
    final Checkpointer checkpointer;
    private final Path directory;
    private LogFollower follower;
    private PeriodicTask following;

    record Vectors(LogEntry.Announce announce, VectorTable table) implements StageTable {
        Vectors(LogEntry.Announce announce) {
            this(announce, new VectorTable(announce.dimension(), announce.metric()));
        }

        @Override
        public List<Supplier<LogEntry>> setupEntries() {
            return List.of(() -> announce);
        }

        @Override
        public Mono<?> answer(CallTarget target, StageCall<?> call) {
            return Mono.just(size());
        }
    }

    TestReplica(Path directory) {
        this.directory = directory;
        checkpointer = new Checkpointer(directory, replica, Vectors::new, POLICY);
    }

    TestReplica follow(TestLog log, Member... peers) throws IOException {
        ClusterServices services = new ClusterServices(
                log.files(), new FileRegistry(directory.resolveSibling("registry")), new LocalMembership(), () -> "");
        Path worker = directory.resolveSibling("worker");
        WorkerAssignment assignment = new WorkerAssignment(
                Role.REFINE,
                0,
                worker,
                POLICY,
                Duration.ZERO,
                new IdlePolicy(Duration.ZERO, 1),
                new MemoryAccount(1L << 30, null));
        WorkerContext context =
                new WorkerContext(assignment, Vectors::new, services, () -> List.of(peers), PEERS, new WorkerThreads());
        follower = new LogFollower(replica, checkpointer, context, null, () -> {});
        following = new PeriodicTask("test", Duration.ofMillis(5), this::step);
        following.start();
        return this;
    }

    private synchronized boolean step() {
        return follower.step();
    }

    /** Does what the checkpointer does about a torn table, between two steps of the follower. */
    synchronized void unload() {
        replica.reset(null);
    }

    static Member peer(Path directory, long checkpointed) {
        ReplicaStatus status = new ReplicaStatus(
                STATE.id(), STREAM, true, checkpointed, checkpointed, 0, StageCall.Size.NONE, null, null);
        return new Member(
                new NodeReport(
                        "",
                        0,
                        Role.REFINE,
                        0,
                        directory.toString(),
                        true,
                        "",
                        List.of(status),
                        null,
                        null,
                        null,
                        Map.of()),
                true);
    }

    ReplicaStatus status() {
        return replica.status(checkpointer.covered(), checkpointer.problem());
    }

    /** Returns the ids of the points whose vectors are as they were written. */
    List<String> ids() {
        VectorTable table = (VectorTable) replica.replicaState().stage(0).table();
        try (Snapshot<KeyIndex> snapshot = table.acquire()) {
            return IntStream.range(0, snapshot.slots())
                    .filter(snapshot::isLive)
                    .filter(slot -> Arrays.equals(table.vector(snapshot, slot), new float[TestLog.DIMENSION]))
                    .mapToObj(snapshot.rows()::id)
                    .toList();
        }
    }

    @Override
    public void close() {
        following.close();
        follower.close();
        checkpointer.close();
    }
}
