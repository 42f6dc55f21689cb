package io.hakes.core.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.index.Seeds;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A log of three segments, whose records have whole sectors of zeros, as those of sparse vectors do. */
class LogDamageTest {
    private static final long LAST = 8;

    @TempDir
    Path root;

    private Path mark;
    private List<Path> segments;
    private Path last;
    /** The last segment's length and the watermark, as they were before the last write. */
    private int lengthBefore;

    private byte[] markBefore;

    @BeforeEach
    void write() throws IOException {
        mark = DurabilityWatermark.path(root.resolve(TestLog.STATE.id()));
        try (TestLog log = new TestLog(root).begin((int) LAST - 2)) {
            markBefore = Files.readAllBytes(mark);
            log.append("last");
        }
        segments =
                Damage.files(root).stream().filter(file -> !file.equals(mark)).toList();
        assertThat(segments).hasSize(3);
        last = segments.getLast();
        lengthBefore = (int) LogSegment.open(last).segment().start();
    }

    @Test
    void damageToAnySegmentIsNamedAndNothingIsChanged() throws IOException {
        for (Path segment : segments) {
            Damage.everyWay(
                    segment, 12, () -> assertRefused(segment.getFileName().toString()));
        }
    }

    @Test
    void anAcknowledgedWriteThatIsCutOffWholeIsMissed() throws IOException {
        Damage.cut(last, lengthBefore);
        assertRefused(last + " is corrupt: it ends before acknowledged write " + LAST);
    }

    @Test
    void aLogThatHasLostEverySegmentIsNotTakenForANewOne() throws IOException {
        for (Path segment : segments) {
            Files.delete(segment);
        }
        assertRefused(segments.getFirst() + " is corrupt: it is missing");
    }

    @Test
    void aWriteThatIsTornInAnyWayIsCutOffAndTheLogGoesOn() throws IOException {
        byte[] whole = Files.readAllBytes(last);
        Random random = Seeds.random(1);
        for (int at = lengthBefore; at < whole.length; at += 1 + random.nextInt(200)) {
            byte[] stale = whole.clone();
            stale[at] ^= 1;
            byte[] cut = Arrays.copyOf(whole, at);
            for (byte[] torn : List.of(cut, stale, Arrays.copyOf(cut, lengthBefore + 12))) {
                Files.write(last, torn);
                Files.write(mark, markBefore);
                assertGoesOnAfter(LAST - 1);
            }
        }
    }

    @Test
    void zerosFromAPowerCutAreCutOff() throws IOException {
        Files.write(last, new byte[5000], StandardOpenOption.APPEND);
        assertGoesOnAfter(LAST);
    }

    @Test
    void aWatermarkThatIsBehindLosesNothing() throws IOException {
        Files.write(mark, markBefore);
        assertGoesOnAfter(LAST);
    }

    @Test
    void aDamagedWatermarkIsMadeAnewUnlessTheTailIsInDoubtToo() throws IOException {
        Map<Path, String> intact = Damage.contents(root);
        Damage.everyWay(mark, 10, () -> {
            new TestLog(root).close();
            assertThat(Damage.contents(root)).isEqualTo(intact);
        });
        Damage.flip(mark, 70, 0);
        Damage.cut(last, lengthBefore + 100);
        assertRefused(mark + " is corrupt");
    }

    @Test
    void deletingTheWatermarkAcceptsTheLossOfADamagedEnd() throws IOException {
        Damage.flip(last, lengthBefore + 100, 0);
        assertRefused(last + " is corrupt");
        Files.delete(mark);
        assertGoesOnAfter(LAST - 1);
    }

    @Test
    void aFileOfALaterReleaseIsNotRepaired() throws IOException {
        Files.write(last, new byte[100], StandardOpenOption.APPEND);
        for (Path file : List.of(last, mark)) {
            Damage.forge(file, 2, Damage.body(file));
            assertRefused(file + " is too new");
        }
    }

    @Test
    void aSegmentThatIsCutWhileInUseTakesNoMoreWrites() throws IOException {
        try (TestLog log = new TestLog(root)) {
            Damage.cut(last, lengthBefore);
            assertThatThrownBy(() -> log.append("more")).hasMessageContaining(last + " is corrupt");
            assertThatThrownBy(log::sequences).hasMessageContaining(last + " is corrupt");
        }
    }

    @Test
    void anyHeaderOrFrameUnderSoundChecksumsIsReadOrRefused() throws IOException {
        Path first = segments.getFirst();
        Files.delete(segments.get(1));
        byte[] header = Arrays.copyOf(Damage.body(last), lengthBefore - FileFormat.HEADER_BYTES);
        new Fuzz(200, List.of(header))
                .run(
                        body -> {
                            Damage.forge(last, 1, body);
                            LogSegment.open(last);
                        },
                        LogDamageTest::isRefusal);

        Files.delete(last);
        int start = (int) LogSegment.open(first).segment().start();
        ByteBuffer intact = ByteBuffer.wrap(Files.readAllBytes(first)).order(ByteOrder.LITTLE_ENDIAN);
        new Fuzz(200, List.of(Arrays.copyOfRange(intact.array(), start + 12, start + 12 + intact.getInt(start))))
                .run(
                        body -> {
                            Files.write(first, Arrays.copyOf(intact.array(), start));
                            Files.write(first, frame(body), StandardOpenOption.APPEND);
                            new DurabilityWatermark(1, 1).overwrite(first.getParent(), false);
                            assertThat(LogRecovery.run(first.getParent()).sequence())
                                    .isEqualTo(1);
                        },
                        LogDamageTest::isRefusal);
    }

    /** The second is that of a JSON document in a later format. */
    private static boolean isRefusal(Throwable error) {
        return error instanceof IOException || error instanceof HakesException;
    }

    private static byte[] frame(byte[] body) {
        ByteBuffer frame = ByteBuffer.allocate(12 + body.length).order(ByteOrder.LITTLE_ENDIAN);
        frame.putInt(body.length).putInt(FileFormat.checksum(MemorySegment.ofArray(body)));
        frame.putInt(FileFormat.checksum(MemorySegment.ofArray(frame.array()).asSlice(0, 8)));
        return frame.put(body).array();
    }

    private void assertRefused(String message) throws IOException {
        Map<Path, String> before = Damage.contents(root);
        try (TestLog log = new TestLog(root)) {
            assertThatThrownBy(log::last)
                    .matches(ErrorCode.UNAVAILABLE::matches)
                    .hasMessageContaining(message);
        }
        assertThat(Damage.contents(root)).isEqualTo(before);
    }

    private void assertGoesOnAfter(long sequence) throws IOException {
        try (TestLog log = new TestLog(root)) {
            assertThat(log.append("next")).isEqualTo(sequence + 1);
            assertThat(log.sequences())
                    .isEqualTo(LongStream.rangeClosed(1, sequence + 1).boxed().toList());
        }
    }
}
