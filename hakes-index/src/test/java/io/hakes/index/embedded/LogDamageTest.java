package io.hakes.index.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchIOException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.Metric;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.FaultyDisk;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.file.FileFormat;
import io.hakes.index.log.Framing;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An index as a kill left it, with "saved" in its checkpoint, and "first" and "second" in its write log alone. */
class LogDamageTest {
    private static final int EMPTY_LOG_BYTES = FileFormat.HEADER_BYTES + 2 * Long.BYTES;

    @TempDir
    Path scratch;

    private Path directory;
    private Path log;

    /** The log before the second write. */
    private byte[] earlier;

    @BeforeEach
    void crash() throws IOException {
        Path running = scratch.resolve("running");
        try (HakesIndex index = logged(running)) {
            index.upsert(point("saved"));
            index.build();
            index.checkpoint();
            index.upsert(point("first"));
            earlier = Files.readAllBytes(running.resolve("index.log"));
            index.upsert(point("second"));
            directory = Damage.copy(running, scratch.resolve("crashed"));
        }
        log = directory.resolve("index.log");
    }

    @Test
    void damageToAnAcknowledgedWriteIsNamedAndNothingIsChanged() throws IOException {
        Damage.everyWay(log, 40, () -> assertRefused(CorruptFileException.class, log + " is corrupt"));
        Damage.cut(log, earlier.length);
        assertRefused(CorruptFileException.class, "were acknowledged");
    }

    @Test
    void aWriteThatWasTornAtAnyByteIsCutOffAndTheLogGoesOn() throws IOException {
        byte[] whole = Files.readAllBytes(log);
        // The header is changed only once a write is durable.
        System.arraycopy(earlier, 0, whole, 0, earlier.length);
        for (int length = earlier.length; length < whole.length; length += 7) {
            Path home = Damage.copy(directory, scratch.resolve("torn"));
            Files.write(home.resolve("index.log"), Arrays.copyOf(whole, length));
            try (HakesIndex index = logged(home)) {
                assertThat(home.resolve("index.log")).hasBinaryContent(earlier);
                index.upsert(point("third"));
                assertThat(afterAKill(home)).containsExactly("saved", "first", "third");
            }
        }
        Files.write(log, whole);
        assertThat(afterAKill(directory)).containsExactly("saved", "first", "second");
    }

    @Test
    void aLogOfALaterReleaseIsNotDamage() throws IOException {
        Damage.forge(log, 2, new byte[100]);
        assertRefused(FileTooNewException.class, "index.log is too new");
    }

    @Test
    void aLogThatDoesNotReachTheCheckpointIsRefused() throws IOException {
        logged(directory).close();
        Files.write(log, earlier);
        assertRefused(CorruptFileException.class, log + " is corrupt");
    }

    @Test
    void anyRecordUnderSoundChecksumsIsReplayedOrRefused() throws IOException {
        byte[] whole = Files.readAllBytes(log);
        byte[] last = Arrays.copyOfRange(whole, earlier.length + Framing.HEADER_BYTES, whole.length);
        new Fuzz(150, List.of(last))
                .run(
                        body -> {
                            Path home = Damage.copy(directory, scratch.resolve("fuzzed"));
                            Path file = Files.write(home.resolve("index.log"), earlier);
                            Files.write(file, Framing.header(List.of(body)), StandardOpenOption.APPEND);
                            Files.write(file, body, StandardOpenOption.APPEND);
                            try (HakesIndex index = logged(home)) {
                                assertThat(index.search(new float[2], 10)).hasSize(index.count());
                            }
                        },
                        CorruptFileException.class);
    }

    @Test
    void withTheLogOffItsWritesStayUntilACheckpointHasThemAndThenItGoes() throws IOException {
        try (HakesIndex index = HakesIndex.open(directory, 2, Metric.L2)) {
            index.upsert(point("unlogged"));
            assertThat(afterAKill(directory)).containsExactly("saved", "first", "second");
            index.checkpoint();
            assertThat(log).doesNotExist();
            // As if the kill had come before the file was deleted.
            Files.write(log, earlier);
            assertThat(afterAKill(directory)).containsExactly("saved", "first", "second", "unlogged");
        }
    }

    @Test
    void aCheckpointLeavesInTheLogOnlyWhatWasWrittenBesideIt() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        try (HakesIndex index = logged(disk.view(directory))) {
            AtomicBoolean written = new AtomicBoolean();
            disk.failWhen((_, file) -> {
                if (file.toString().contains("index.manifest") && !written.getAndSet(true)) {
                    index.upsert(point("third"));
                }
                return false;
            });
            index.checkpoint();
            assertThat(log).hasSize(earlier.length);
            assertThat(afterAKill(directory)).containsExactly("saved", "first", "second", "third");
            index.checkpoint();
            assertThat(log).hasSize(EMPTY_LOG_BYTES);
        }
    }

    @Test
    void whicheverStepOfAWriteFailsItIsNotAppliedAndTheNextSucceeds() throws Exception {
        int steps = FaultyDisk.failEachStep((disk, arm) -> {
            Path home = Damage.copy(directory, scratch.resolve("home"));
            try (HakesIndex index = logged(disk.view(home))) {
                arm.run();
                boolean failed = catchThrowableOfType(UncheckedIOException.class, () -> index.delete("first")) != null;
                disk.mend();
                assertThat(index.get("first").isPresent()).isEqualTo(failed);
                assertThat(afterAKill(home).contains("first")).isEqualTo(failed);
                index.upsert(point("third"));
                assertThat(afterAKill(home)).isEqualTo(ids(index)).endsWith("third");
            }
        });
        assertThat(steps).isGreaterThanOrEqualTo(3);
    }

    @Test
    void aWriteThatCouldNotBeTakenOutOfTheLogIsTakenOutBeforeTheNext() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        try (HakesIndex index = logged(disk.view(directory))) {
            disk.failWhen((step, _) -> step != FaultyDisk.Step.WRITE);
            assertThatThrownBy(() -> index.upsert(point("refused".repeat(20))))
                    .isInstanceOf(UncheckedIOException.class);
            disk.mend();
            index.upsert(point("third"));
            assertThat(afterAKill(directory)).containsExactly("saved", "first", "second", "third");
        }
    }

    @Test
    void whicheverStepOfACheckpointFailsNoWriteBeforeOrAfterItIsLost() throws Exception {
        int steps = FaultyDisk.failEachStep((disk, arm) -> {
            Path home = Damage.copy(directory, scratch.resolve("home"));
            try (HakesIndex index = logged(disk.view(home))) {
                arm.run();
                catchIOException(index::checkpoint);
                disk.mend();
                assertThat(afterAKill(home)).containsExactly("saved", "first", "second");
                index.upsert(point("third"));
                assertThat(afterAKill(home)).containsExactly("saved", "first", "second", "third");
            }
            assertThat(home.resolve("index.log")).hasSize(EMPTY_LOG_BYTES);
        });
        assertThat(steps).isGreaterThan(15);
    }

    @Test
    void aLogThatIsDeletedAfterTheLastWriteIsMadeAgainByClosing() throws IOException {
        try (HakesIndex _ = logged(directory)) {
            Files.delete(log);
        }
        assertThat(afterAKill(directory)).containsExactly("saved", "first", "second");
    }

    @Test
    void aLogThatIsDeletedWhileInUseTakesNoWriteUntilACheckpointHasMadeAnother() throws IOException {
        try (HakesIndex index = logged(directory)) {
            Files.delete(log);
            for (int attempt = 0; attempt < 2; attempt++) {
                assertThatThrownBy(() -> index.upsert(point("refused"))).hasMessageContaining("index.log");
            }
            index.checkpoint();
            index.upsert(point("third"));
            assertThat(afterAKill(directory)).containsExactly("saved", "first", "second", "third");
        }
    }

    @Test
    void anInterruptedWriterLeavesTheLogFitForOthers() throws IOException {
        try (HakesIndex index = logged(directory)) {
            Thread.currentThread().interrupt();
            UncheckedIOException failure =
                    catchThrowableOfType(UncheckedIOException.class, () -> index.upsert(point("refused")));
            assertThat(Thread.interrupted()).isTrue();
            assertThat(failure).isNotNull();
            index.upsert(point("third"));
            assertThat(afterAKill(directory)).containsExactly("saved", "first", "second", "third");
        }
    }

    private void assertRefused(Class<? extends IOException> error, String message) throws IOException {
        Map<Path, String> before = Damage.contents(directory);
        assertThatThrownBy(() -> logged(directory)).isInstanceOf(error).hasMessageContaining(message);
        assertThatThrownBy(() -> HakesIndex.open(directory, 2, Metric.L2)).isInstanceOf(error);
        assertThat(Damage.contents(directory)).isEqualTo(before);
    }

    /** Returns the ids that a restart would find if the process died now. */
    private List<String> afterAKill(Path home) throws IOException {
        try (HakesIndex index = logged(Damage.copy(home, scratch.resolve("killed")))) {
            return ids(index);
        }
    }

    private static List<String> ids(HakesIndex index) {
        List<Point> points = index.scroll(Scroll.all()).toList();
        assertThat(points).allMatch(point -> point.equals(point(point.id())));
        return points.stream().map(Point::id).toList();
    }

    private static Point point(String id) {
        return Point.of(id, new float[] {id.length(), 1})
                .withMetadata(Map.of("id", id))
                .withDocument(id);
    }

    private static HakesIndex logged(Path home) throws IOException {
        return HakesIndex.open(home, 2, Metric.L2, IndexOptions.defaults().withWriteLog());
    }
}
