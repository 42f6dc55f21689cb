package io.hakes.core.worker;

import static io.hakes.core.file.TestLog.STATE;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.file.FileRegistry;
import io.hakes.core.file.TestLog;
import io.hakes.core.log.LogEntry;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.Member;
import io.hakes.core.member.Node;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.member.Routine;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.Target;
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
    static final Peers PEERS = new Peers() {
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
    final Checkpoints checkpoints;
    private final Path directory;
    private Follower follower;
    private Routine following;

    record Vectors(LogEntry.Announce announce, VectorTable table) implements Stage {
        Vectors(LogEntry.Announce announce) {
            this(announce, new VectorTable(announce.dimension(), announce.metric()));
        }

        @Override
        public List<Supplier<LogEntry>> describe() {
            return List.of(() -> announce);
        }

        @Override
        public Mono<?> answer(Target target, Call<?> call) {
            return Mono.just(size());
        }
    }

    TestReplica(Path directory) {
        this.directory = directory;
        checkpoints = new Checkpoints(directory, replica, Vectors::new, POLICY);
    }

    TestReplica follow(TestLog log, Member... peers) throws IOException {
        Shared shared = new Shared(
                log.files(), new FileRegistry(directory.resolveSibling("registry")), new LocalMembership(), () -> "");
        Path worker = directory.resolveSibling("worker");
        Assignment assignment = new Assignment(
                Role.REFINE,
                0,
                worker,
                POLICY,
                Duration.ZERO,
                new IdlePolicy(Duration.ZERO, 1),
                new MemoryAccount(1L << 30, null));
        WorkerContext context =
                new WorkerContext(assignment, Vectors::new, shared, () -> List.of(peers), PEERS, new WorkerThreads());
        follower = new Follower(replica, checkpoints, context, null, () -> {});
        following = new Routine("test", Duration.ofMillis(5), follower::step);
        following.start();
        return this;
    }

    static Member peer(Path directory, long checkpointed) {
        ReplicaStatus status =
                new ReplicaStatus(STATE.id(), STREAM, true, checkpointed, checkpointed, 0, Call.Size.NONE, null, null);
        return new Member(
                new Node(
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
        return replica.status(checkpoints.covered(), checkpoints.problem());
    }

    /** Returns the ids of the points whose vectors are as they were written. */
    List<String> ids() {
        VectorTable table = (VectorTable) replica.tables().stage(0).table();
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
        checkpoints.close();
    }
}
