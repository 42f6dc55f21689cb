package io.hakes.index.rows;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.segment.Lifetime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a table writes and keeps must follow what has changed, and not its size. */
class StorageCostTest {
    private static final int DIMENSION = 128;
    private static final byte[] PAYLOAD = VectorTable.payload(new float[DIMENSION], null);

    private final VectorTable table = new VectorTable(DIMENSION, Metric.L2);
    private TestDirectory directory;
    private long sequence;

    @BeforeEach
    void open(@TempDir Path path) {
        directory = new TestDirectory(path);
    }

    @AfterEach
    void close() {
        table.close();
    }

    @Test
    void theLastCheckpointOfALoadWritesNoMoreThanAnEarlyOne() throws IOException {
        long[] written = new long[6];
        for (int part = 0; part < written.length; part++) {
            long before = directory.bytesWritten();
            put(IntStream.range(20_000 * part, 20_000 * (part + 1)));
            directory.compactAndSave(table, Compaction.Goal.ROUTINE);
            written[part] = directory.bytesWritten() - before;
        }

        assertThat(written[5]).isBetween(20_000L * PAYLOAD.length, written[1] * 101 / 100);
    }

    /** An erasure has to rewrite every page that holds an overwritten point, which here is all of them. */
    @ParameterizedTest
    @EnumSource(names = "ERASE", mode = EnumSource.Mode.EXCLUDE)
    void overwritingAHundredthRewritesLittleElse(Compaction.Goal goal) throws IOException {
        for (int first = 0; first < 75_000; first += 25_000) {
            put(IntStream.range(first, first + 25_000));
            directory.save(table);
        }
        long loaded = directory.bytesWritten();

        put(IntStream.range(0, 750).map(i -> 100 * i));
        directory.compactAndSave(table, goal);

        assertThat(directory.bytesWritten() - loaded).isLessThan(loaded * 11 / 1000);
    }

    @Test
    void aCompactionRewritesOnlyThePartThatHasGarbage() throws IOException {
        put(IntStream.range(0, 20_000));
        directory.save(table);
        List<Path> untouched = directory.list("");
        put(IntStream.range(20_000, 40_000));
        directory.save(table);
        long before = directory.bytes("");

        table.apply(
                ++sequence,
                IntStream.range(30_000, 40_000)
                        .mapToObj(i -> new Change.Delete("p" + i))
                        .toList());
        directory.compactAndSave(table, Compaction.Goal.ROUTINE);

        assertThat(directory.list("")).containsAll(untouched).hasSize(4);
        assertThat(directory.bytes("")).isBetween(before * 74 / 100, before * 76 / 100);
        assertThat(table.size().tombstones()).isZero();
    }

    @Test
    void aMetadataUpdateCopiesNoPayload() throws IOException {
        put(IntStream.range(0, 1000));
        directory.save(table);
        List<Path> pages = directory.list(".page");

        for (int round = 0; round < 6; round++) {
            MetadataPatch patch = MetadataPatch.of(Map.of("round", round));
            long next = ++sequence;
            table.apply(
                    next,
                    IntStream.range(0, 1000)
                            .mapToObj(i -> new Change.Patch(RowKeys.of(next, i), "p" + i, patch))
                            .toList());
            assertThat(table.size().unsavedBytes()).isLessThan(100_000);
            directory.compactAndSave(table, Compaction.Goal.THOROUGH);
        }

        assertThat(directory.list(".page")).isEqualTo(pages);
        assertThat(directory.list(".rows")).hasSize(1);
    }

    @Test
    void aTrickleOfCheckpointsLeavesFewFilesAndCopiesEachRowFewTimes() throws IOException {
        for (int first = 0; first < 4000; first += 20) {
            put(IntStream.range(first, first + 20));
            directory.compactAndSave(table, Compaction.Goal.ROUTINE);
        }

        assertThat(directory.list("")).hasSizeLessThan(30);
        assertThat(directory.bytesWritten()).isLessThan(8 * directory.bytes(""));
    }

    @Test
    void aCheckpointMovesTheRowsOutOfMemoryAndDeletingShrinksTheIndexes() throws IOException {
        put(IntStream.range(0, 20_000));
        assertThat(table.size().unsavedBytes()).isGreaterThan(20_000L * PAYLOAD.length);

        directory.save(table);
        assertThat(table.size().unsavedBytes()).isZero();
        assertThat(table.size().indexBytes()).isBetween(8L * 20_000, 22L * 20_000);

        table.apply(
                ++sequence,
                IntStream.range(10, 20_000)
                        .mapToObj(i -> new Change.Delete("p" + i))
                        .toList());
        directory.compactAndSave(table, Compaction.Goal.ROUTINE);
        assertThat(table.size().indexBytes()).isLessThan(1000);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFileIsUnmappedWhenItsLastReaderLetsGo() throws IOException {
        put(IntStream.range(0, 10));
        directory.save(table);
        Snapshot<KeyIndex> reader = table.acquire();
        put(IntStream.range(0, 10));
        directory.compactAndSave(table, Compaction.Goal.ROUTINE);
        assertThat(directory.mappings()).hasSize(4);

        table.close();
        assertThat(directory.mappings()).hasSize(2).allMatch(line -> line.endsWith("(deleted)"));
        assertThat(table.vector(reader, reader.find("p3"))).hasSize(DIMENSION);

        reader.close();
        assertThat(directory.mappings()).isEmpty();
    }

    private void put(IntStream numbers) {
        int[] all = numbers.toArray();
        long next = ++sequence;
        table.apply(
                next,
                IntStream.range(0, all.length)
                        .mapToObj(i -> new Change.Put(Row.upserted(
                                RowKeys.of(next, i), "p" + all[i], Metadata.EMPTY, PAYLOAD, Lifetime.UNTIMED)))
                        .toList());
    }
}
