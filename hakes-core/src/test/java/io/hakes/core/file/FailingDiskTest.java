package io.hakes.core.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.FaultyDisk;
import io.hakes.index.fault.FaultyDisk.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The log on a disk that is full, or that fails a sync. */
class FailingDiskTest {
    @TempDir
    Path root;

    private final FaultyDisk disk = new FaultyDisk();

    @Test
    void whicheverStepOfAWriteARollOrATrimFailsExactlyTheAcknowledgedWritesAreKept() throws Exception {
        int steps = FaultyDisk.failEachStep((failing, arm) -> {
            Path home = Files.createTempDirectory(root, "log");
            long acknowledged;
            try (TestLog log = new TestLog(failing.view(home)).begin(2)) {
                acknowledged = log.last();
                arm.run();
                for (int i = 0; i < 5; i++) {
                    acknowledged += succeeds(() -> log.append("a")) ? 1 : 0;
                    if (i == 2) {
                        succeeds(() -> log.trim(log.last()));
                    }
                }
                failing.mend();
                assertThat(log.append("b")).isEqualTo(++acknowledged);
            }
            try (TestLog log = new TestLog(home)) {
                assertThat(log.sequences()).endsWith(acknowledged - 1, acknowledged);
            }
        });
        assertThat(steps).isGreaterThan(30);
    }

    @Test
    void aWriteThatCannotBeTakenBackClosesTheLogUntilARestart() throws IOException {
        try (TestLog log = new TestLog(disk.view(root)).begin(1)) {
            disk.failWhen((step, _) -> step != Step.WRITE);
            assertThat(succeeds(() -> log.append("lost"))).isFalse();
            disk.mend();
            assertThatThrownBy(() -> log.append("next")).hasMessageContaining("unusable until a restart");
            assertThat(log.sequences()).containsExactly(1L, 2L);
        }
        try (TestLog log = new TestLog(root)) {
            assertThat(log.append("next")).isEqualTo(3);
        }
    }

    @Test
    void aNewSegmentThatCannotBeTakenBackClosesTheLogUntilARestart() throws IOException {
        try (TestLog log = new TestLog(disk.view(root)).begin(1)) {
            disk.failWhen((step, file) -> step == Step.DELETE || (step == Step.SYNC && Files.isDirectory(file)));
            assertThat(succeeds(() -> log.trim(2))).isFalse();
            disk.mend();
            assertThatThrownBy(() -> log.append("next")).hasMessageContaining("unusable until a restart");
        }
        try (TestLog log = new TestLog(root)) {
            assertThat(log.append("next")).isEqualTo(3);
            assertThat(log.sequences()).containsExactly(1L, 2L, 3L);
        }
    }

    @Test
    void aSegmentThatATrimFailedToDeleteIsNoGapAtTheNextStart() throws IOException {
        Path leftover = LogSegment.path(root.resolve(TestLog.STATE.id()), 1);
        try (TestLog log = new TestLog(disk.view(root)).begin(10)) {
            disk.failWhen((step, _) -> step == Step.DELETE);
            assertThat(succeeds(() -> log.trim(6))).isFalse();
            disk.mend();
            log.trim(log.last());
            log.append("next");
        }
        assertThat(leftover).exists();
        try (TestLog log = new TestLog(root)) {
            assertThat(log.sequences()).containsExactly(12L);
        }
        assertThat(leftover).doesNotExist();
    }

    @Test
    void aFullDiskGetsRoomFromATrim() throws IOException {
        try (TestLog log = new TestLog(disk.view(root)).begin(7)) {
            List<Path> before = Damage.files(root);
            disk.failWhen(
                    (step, file) -> step == Step.WRITE && !before.contains(file) && Files.exists(before.getFirst()));
            log.trim(log.last());
            assertThat(log.append("next")).isEqualTo(9);
            assertThat(log.sequences()).containsExactly(9L);
        }
    }

    @Test
    void writesThatMayNeverHaveBeenSyncedAreWrittenAgainBeforeTheyAreServed() throws IOException {
        new TestLog(root).begin(1).close();
        new DurabilityWatermark(1, 1).create(root.resolve(TestLog.STATE.id()));
        AtomicBoolean rewritten = new AtomicBoolean();
        disk.failWhen((step, file) -> {
            rewritten.compareAndSet(false, step == Step.WRITE && file.toString().endsWith(LogSegment.SUFFIX));
            return false;
        });
        try (TestLog log = new TestLog(disk.view(root))) {
            assertThat(log.sequences()).containsExactly(1L, 2L);
        }
        assertThat(rewritten).isTrue();
    }

    private static boolean succeeds(Runnable work) {
        Throwable failure = catchThrowable(work::run);
        assertThat(failure == null || ErrorCode.UNAVAILABLE.matches(failure))
                .as("%s", failure)
                .isTrue();
        return failure == null;
    }
}
