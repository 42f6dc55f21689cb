package io.hakes.core.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.HakesException;
import io.hakes.core.file.TestLog;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogReader;
import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.Metric;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.FaultyDisk;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.rows.Change;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A replica with a checkpoint of three points, whose files or whose disk go wrong. */
class CheckpointerTest {
    private static final List<String> IDS = List.of("p0", "p1", "p2");
    private static final long COVERED = 4;

    @TempDir
    Path root;

    private TestLog log;
    private Path home;
    private Path manifest;
    private Path page;
    private Path segment;

    @BeforeEach
    void checkpoint() throws IOException {
        log = new TestLog(root.resolve("log")).begin(IDS.size());
        home = root.resolve("home");
        TestReplica first = new TestReplica(home);
        first.checkpointer.load();
        first.replica.replicaState().setCollection(TestLog.STATE);
        try (LogReader reader = log.files().read(TestLog.STATE.id(), first.replica.stream(), 0)) {
            reader.next(Duration.ZERO).forEach(first.replica.replicaState()::apply);
        }
        first.checkpointer.save();
        assertThat(first.checkpointer.covered()).isEqualTo(COVERED);
        manifest = home.resolve(Checkpointer.MANIFEST);
        page = only(".page");
        segment = only(".rows");
    }

    @AfterEach
    void close() {
        log.close();
    }

    @Test
    void damageToAnyFileIsNamedAndAPeersCopyHealsIt() throws IOException {
        Path peer = copy("peer");
        for (Path file : List.of(manifest, page, segment)) {
            Damage.everyWay(file, 10, () -> {
                TestReplica damaged = new TestReplica(home);
                assertThatThrownBy(damaged.checkpointer::load)
                        .isInstanceOf(CorruptFileException.class)
                        .hasMessageContaining(file + " is corrupt");
                assertThat(damaged.status().size().points()).isZero();
                damaged.checkpointer.copyFrom(TestReplica.PEERS, peer.toString());
                assertThat(loaded().ids()).isEqualTo(IDS);
            });
        }
    }

    @Test
    void withNothingToHealFromItNamesTheFileAndKeepsTheRest() throws IOException {
        log.trim(COVERED);
        Files.delete(manifest);
        try (TestReplica damaged = new TestReplica(home).follow(log)) {
            until(() -> damaged.status().problem() != null);
            assertThat(damaged.status().problem()).contains(manifest + " is corrupt: it is missing");
            damaged.checkpointer.save();
            assertThat(Damage.files(home)).containsExactlyInAnyOrder(page, segment);
        }
    }

    @Test
    void aReplicaKnowsOfAChangeOfGenerationsByTheTimeThatItHasAppliedIt() throws IOException {
        try (TestReplica following = new TestReplica(home).follow(log)) {
            until(() -> following.status().ready());
            for (int generation = 1; generation <= 5; generation++) {
                LogHead head = log.files().head(TestLog.STATE.id()).block();
                CollectionState old = head.state();
                CollectionState next = new CollectionState(
                        old.id(), old.name(), old.settings(), old.active(), null, generation, 0, null, null);
                long write = log.files()
                        .append(LogAppend.change(head, next, _ -> new LogEntry.Keep(0)))
                        .block();

                ReplicaState replicaState = following.replica.replicaState();
                await().pollInterval(Duration.ofMillis(1))
                        .until(() -> replicaState.position().sequence() == write);
                assertThat(replicaState.collection()).isEqualTo(next);
            }
        }
    }

    @Test
    void aTableThatWasLeftHalfChangedIsReloadedWithoutWaitingForAWrite() throws IOException {
        TestReplica torn = loaded();
        List<Change> failing = new ArrayList<>() {
            @Override
            public Iterator<Change> iterator() {
                throw new IllegalStateException("half way");
            }
        };
        ReplicaState state = torn.replica.replicaState();
        assertThatThrownBy(() -> state.tables().iterator().next().apply(COVERED + 1, failing))
                .hasMessage("half way");
        Files.delete(manifest);

        await().until(() -> {
            torn.checkpointer.save();
            return torn.checkpointer.problem() != null;
        });

        assertThat(torn.checkpointer.problem()).contains("must be reopened");
        assertThat(torn.replica.replicaState()).isNull();
    }

    @Test
    void anUnloadedReplicaReplaysTheLogFromItsCheckpointAndReportsNoGap() throws IOException {
        try (TestReplica following = new TestReplica(root.resolve("new")).follow(log)) {
            until(() -> following.status().ready());

            following.unload();

            await().pollInterval(Duration.ofMillis(1)).until(() -> {
                assertThat(following.status().problem()).isNull();
                return following.status().ready();
            });
            assertThat(following.ids()).isEqualTo(IDS);
        }
    }

    @Test
    void aPeerWhoseCopyIsDamagedTooIsPassedOver() throws IOException {
        Path good = copy("good");
        Damage.flip(page, 100, 0);
        Path bad = copy("bad");
        log.trim(COVERED);
        try (TestReplica damaged = new TestReplica(home)
                .follow(log, TestReplica.peer(bad, COVERED + 1), TestReplica.peer(good, COVERED))) {
            until(() -> damaged.status().ready());
            assertThat(damaged.ids()).isEqualTo(IDS);
        }
    }

    @Test
    void aPageThatIsDamagedWhileInUseIsGivenUpAndMadeAgainFromTheLog() throws IOException {
        try (TestReplica running = new TestReplica(home).follow(log)) {
            until(() -> running.status().ready());
            ReplicaState before = running.replica.replicaState();
            Damage.flip(page, 100, 0);
            assertThat(running.ids()).isNotEqualTo(IDS);
            running.checkpointer.save();
            until(() ->
                    running.replica.replicaState() != before && running.status().ready());
            assertThat(running.ids()).isEqualTo(IDS);
            running.checkpointer.save();
        }
        assertThat(loaded().ids()).isEqualTo(IDS);
    }

    @Test
    void aManifestOrAFileThatIsLostWhileInUseIsWrittenAgainFromMemory() throws IOException {
        TestReplica running = loaded();
        List<Damage.Check> losses = List.of(
                () -> Files.delete(page),
                () -> Files.delete(segment),
                () -> Files.delete(manifest),
                () -> Damage.flip(manifest, 100, 0));
        assertThat(losses).allSatisfy(loss -> {
            loss.run();
            running.checkpointer.save();
            assertThat(loaded().ids()).isEqualTo(IDS);
        });
    }

    @Test
    void whatALaterReleaseWroteIsNeverTakenForDamage() throws IOException {
        Path peer = copy("peer");
        byte[] body = Damage.body(manifest);
        byte[] entry = EntryCodec.encode(new LogEntry.Announce(0, TestLog.DIMENSION, Metric.L2, new byte[0], null));
        byte[] laterEntry = body.clone();
        laterEntry[latin(body).indexOf(latin(entry))]++;

        Damage.forge(manifest, 2, laterEntry);
        assertLeftAlone(manifest, peer);
        Damage.forge(manifest, 3, body);
        assertLeftAlone(manifest, peer);
        Damage.forge(manifest, 2, body);
        Damage.forge(page, 3, Damage.body(page));
        assertLeftAlone(page, peer);
        assertThatThrownBy(() -> new TestReplica(home).checkpointer.copyFrom(TestReplica.PEERS, peer.toString()))
                .isInstanceOf(FileTooNewException.class);
    }

    @Test
    void withNoRoomToCompactItSaysSoAndThenCheckpointsWithoutCompacting() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        disk.setUsableSpace(100);
        log.append("p0");
        try (TestReplica running = new TestReplica(disk.view(home)).follow(log)) {
            until(() -> running.status().applied() == log.last());
            running.checkpointer.save();
            assertThat(running.status().checkpointProblem()).matches("compacting needs \\d+ bytes of free disk");
            assertThat(Damage.files(home)).containsExactlyInAnyOrder(manifest, page, segment);

            until(running.checkpointer::isDue);
            running.checkpointer.save();
            assertThat(running.status().checkpointed()).isEqualTo(log.last());
            assertThat(running.status().size().tombstones()).isOne();

            disk.setUsableSpace(1 << 30);
            log.append("p3");
            until(() -> running.status().applied() == log.last());
            running.checkpointer.save();
            assertThat(running.status().size().tombstones()).isZero();
            assertThat(page).doesNotExist();
        }
    }

    @Test
    void aCheckpointThatFailsAfterCompactingKeepsTheOldFilesUntilOneSucceeds() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        IDS.forEach(log::append);
        try (TestReplica running = new TestReplica(disk.view(home)).follow(log)) {
            until(() -> running.status().applied() == log.last());
            disk.failWhen((_, file) -> file.getFileName().toString().startsWith(Checkpointer.MANIFEST));
            running.checkpointer.save();
            assertThat(running.status().checkpointProblem()).isNotNull();
            assertThat(running.status().size().tombstones()).isZero();

            assertThat(loaded().ids()).isEqualTo(IDS);

            disk.mend();
            until(running.checkpointer::isDue);
            running.checkpointer.save();
            assertThat(page).doesNotExist();
            assertThat(segment).doesNotExist();
        }
    }

    @Test
    void anErasureWhoseCommitFailsIsCommittedLaterThoughNoWriteFollows() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        Runnable failCommits =
                () -> disk.failWhen((_, file) -> file.getFileName().toString().startsWith(Checkpointer.MANIFEST));
        log.append("p3");
        try (TestReplica running = new TestReplica(disk.view(home)).follow(log)) {
            until(() -> running.status().applied() == log.last());
            failCommits.run();
            running.checkpointer.save();

            // The checkpoint after a failure is a plain one, so it covers the request without erasing.
            log.append("p0");
            LogHead head = log.files().head(TestLog.STATE.id()).block();
            long request = log.files().append(LogAppend.erase(head, 0)).block();
            until(() -> running.status().applied() == request);
            disk.mend();
            until(running.checkpointer::isDue);
            running.checkpointer.save();
            assertThat(running.checkpointer.coverage().erased()).isLessThan(request);

            failCommits.run();
            running.checkpointer.save();
            assertThat(running.status().checkpointProblem()).isNotNull();
            disk.mend();
            until(running.checkpointer::isDue);
            running.checkpointer.save();
            assertThat(running.checkpointer.coverage().erased()).isEqualTo(request);
        }
    }

    @Test
    void aFailedSyncIsReportedAndLetsNoLogGo() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        log.append("p3");
        try (TestReplica running = new TestReplica(disk.view(home)).follow(log)) {
            until(() -> running.status().applied() == log.last());
            disk.failWhen((step, _) -> step == FaultyDisk.Step.SYNC);
            running.checkpointer.save();
            assertThat(running.status().checkpointProblem()).isEqualTo("Input/output error");
            assertThat(running.status().checkpointed()).isEqualTo(COVERED);
        }
        assertThat(loaded().ids()).isEqualTo(IDS);
    }

    @Test
    void anyManifestThatAPeerSendsOpensOrIsRefused() throws IOException {
        new Fuzz(300, List.of(Damage.body(manifest)))
                .run(
                        body -> {
                            Damage.forge(manifest, 2, body);
                            loaded();
                        },
                        error -> error instanceof IOException || error instanceof HakesException);
    }

    private void assertLeftAlone(Path file, Path peer) throws IOException {
        Map<Path, String> before = Damage.contents(home);
        try (TestReplica later = new TestReplica(home).follow(log, TestReplica.peer(peer, COVERED))) {
            until(() -> later.status().problem() != null);
            assertThat(later.status().problem()).contains(file + " is too new");
            later.checkpointer.save();
        }
        assertThat(Damage.contents(home)).isEqualTo(before);
    }

    private TestReplica loaded() throws IOException {
        TestReplica replica = new TestReplica(home);
        replica.checkpointer.load();
        return replica;
    }

    private Path copy(String name) throws IOException {
        Path to = Files.createDirectory(root.resolve(name));
        for (Path file : Damage.files(home)) {
            Files.copy(file, to.resolve(file.getFileName()));
        }
        return to;
    }

    private Path only(String suffix) throws IOException {
        return Damage.files(home).stream()
                .filter(file -> file.toString().endsWith(suffix))
                .findFirst()
                .orElseThrow();
    }

    private static String latin(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofMinutes(1))
                .until(condition);
    }
}
