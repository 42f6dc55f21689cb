package io.hakes.index.rows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.CorruptFileException;
import io.hakes.index.Metric;
import io.hakes.index.fault.Damage;
import io.hakes.index.file.FileFormat;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.segment.Segment;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A table of format version 1 that is too large for one segment, which the fixtures are not. */
class RowListMigrationTest {
    private static final int ROWS = Segment.MAX_ROWS + 100;
    private static final int RECORD_BYTES = 12 + 8 + 6;

    @TempDir
    Path path;

    private TestDirectory directory;
    private Path page;

    @BeforeEach
    void writeVersionOne() throws IOException {
        directory = new TestDirectory(path);
        page = path.resolve(UUID.randomUUID() + ".page");
        new FileFormat("HAKESPAG", 1, 1).write(page, out -> {
            for (int row = 0; row < ROWS; row++) {
                out.writeInt(8).writeInt(6).writeInt(0).writeFloat(row).writeFloat(row);
                out.writeRaw(MemorySegment.ofArray(id(row).getBytes(UTF_8)));
            }
        });
        new FileFormat("HAKESTST", 1, 1).write(directory.files.manifest(), out -> {
            out.writeList(List.of(page.getFileName().toString()), (name, to) -> to.writeString(name));
            out.writeLong(1).writeLong(0).writeBoolean(false).writeInt(ROWS);
            for (int row = 0; row < ROWS; row++) {
                out.writeLong(RowKeys.of(1, row)).writeLong(RowKeys.of(1, row)).writeLong((long) row * RECORD_BYTES);
            }
        });
    }

    @Test
    void fullSegmentsLeaveTheHeapAtOnceAndAnInterruptedMigrationLeavesNothingBehind() throws IOException {
        try (VectorTable interrupted = directory.load(table())) {
            assertThat(interrupted.size().unsavedBytes()).isLessThan(10_000);
        }
        try (VectorTable migrated = directory.load(table())) {
            directory.save(migrated);
        }

        assertThat(directory.list(".page")).containsExactly(page);
        assertThat(directory.list(".rows")).hasSize(2);
        try (VectorTable reopened = directory.load(table());
                Snapshot<KeyIndex> snapshot = reopened.acquire()) {
            assertThat(snapshot.live()).isEqualTo(ROWS);
            for (int row = 0; row < ROWS; row += 7) {
                int slot = snapshot.find(id(row));
                assertThat(slot).isEqualTo(KeyIndex.find(snapshot, RowKeys.of(1, row)));
                assertThat(reopened.vector(snapshot, slot)).containsExactly(row);
            }
        }
    }

    @Test
    void aDamagedPageIsRefusedBeforeAnythingIsWritten() throws IOException {
        Damage.flip(page, FileFormat.HEADER_BYTES + (ROWS - 1) * RECORD_BYTES + 16, 0);
        Map<Path, String> before = Damage.contents(path);

        assertThatThrownBy(() -> directory.load(table()))
                .isInstanceOf(CorruptFileException.class)
                .hasMessageContaining(page.toString());
        assertThat(Damage.contents(path)).isEqualTo(before);
    }

    private static VectorTable table() {
        return new VectorTable(1, Metric.L2);
    }

    private static String id(int row) {
        return Integer.toString(100_000 + row);
    }
}
