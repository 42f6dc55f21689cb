package io.hakes.index.rows;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.FileFormat;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableTest {
    private static final FileFormat MANIFEST = new FileFormat("HAKESTST", 1, 1);

    @TempDir
    Path directory;

    private final Random random = new Random(1);
    private long sequence;

    @Test
    void aSnapshotIsNotDisturbedByLaterWritesOrByCompaction() throws IOException {
        VectorTable table = table();
        table.apply(++sequence, List.of(put("a", 0, 0), put("b", 1, 0)));
        Snapshot<KeyIndex> before = table.snapshot();
        Map<String, String> content = content(before);
        table.apply(++sequence, List.of(put("a", 0, 0), new Change.Delete("b"), put("c", 1, 0)));
        table.compact(null);
        assertThat(content(before)).isEqualTo(content);
        assertThat(before.rows().key(before.find("a"))).isEqualTo(RowKeys.of(1, 0));
        assertThat(before.find("c")).isEqualTo(SlotMap.ABSENT);
        assertThat(content(table.snapshot())).containsOnlyKeys("a", "c");
    }

    @Test
    void aDeleteDecidedEarlierSparesALaterUpsertButNotALaterUpdate() {
        VectorTable table = table();
        table.apply(++sequence, List.of(put("upserted", 0, 0), put("updated", 1, 0)));
        table.apply(++sequence, List.of(put("upserted", 0, 0), patch("updated")));
        table.apply(++sequence, List.of(new Change.Delete("upserted", 1), new Change.Delete("updated", 1)));
        assertThat(content(table.snapshot())).containsOnlyKeys("upserted");
    }

    @Test
    void aTableFilledAmongWritesAndReopeningsEndsEqualToItsSource() throws IOException {
        VectorTable source = table();
        for (int i = 0; i < 200; i++) {
            source.apply(++sequence, List.of(put("p" + i, 0, 0)));
        }
        long announced = RowKeys.of(sequence + 1, 0);
        VectorTable copy = table();
        copy.startFilling();
        for (long after = 0; after < announced; ) {
            Snapshot<KeyIndex> read = source.snapshot();
            List<Row> rows = Arrays.stream(read.scroll(after, 10, _ -> true))
                    .mapToObj(read.rows()::row)
                    .toList();
            for (int i = 0; i < 25; i++) {
                sequence++;
                List<Change> write = List.of(randomChange(200));
                source.apply(sequence, write);
                copy.apply(sequence, write);
            }
            copy = reopen(copy);
            copy.apply(
                    ++sequence,
                    rows.stream()
                            .filter(row -> row.origin() < announced)
                            .map(Change.Backfill::new)
                            .toList());
            after = rows.getLast().origin();
        }
        assertThat(content(copy.snapshot())).isEqualTo(content(source.snapshot()));
    }

    @Test
    void compactionAndCheckpointsBesideAWriterLoseNothing() throws IOException {
        VectorTable table = table();
        VectorTable undisturbed = table();
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            while (sequence < 60_000) {
                sequence++;
                List<Change> write = List.of(randomChange(5000));
                table.apply(sequence, write);
                undisturbed.apply(sequence, write);
            }
        });
        do {
            table.compact(directory);
            reopen(table);
        } while (!writer.isDone());
        writer.join();
        assertThat(content(reopen(table).snapshot())).isEqualTo(content(undisturbed.snapshot()));
    }

    @Test
    void aCheckpointWritesOnlyNewPagesAndCompactionGivesTheDiskBack() throws IOException {
        VectorTable table = table();
        for (int i = 0; i < 40; i++) {
            table.apply(++sequence, List.of(put("p" + i % 4, 0, 1 << 20)));
        }
        reopen(table);
        List<Path> first = DurableFiles.list(directory);
        table.apply(++sequence, List.of(put("small", 0, 0)));
        VectorTable reopened = reopen(table);
        assertThat(DurableFiles.list(directory)).containsAll(first).hasSize(first.size() + 1);
        assertThat(reopened.tombstones()).isEqualTo(36);
        assertThat(reopened.snapshot().rows().segment(0))
                .as("a mapped page looks to the JIT as a new one does")
                .hasSameClassAs(Arena.ofAuto().allocate(1));
        assertThat(reopened.isWorthCompacting()).isTrue();

        reopened.compact(directory);
        assertThat(content(reopen(reopened).snapshot())).isEqualTo(content(table.snapshot()));
        assertThat(DurableFiles.list(directory).stream()
                        .mapToLong(file -> file.toFile().length())
                        .sum())
                .isBetween(4L << 20, 5L << 20);
    }

    private static VectorTable table() {
        return new VectorTable(1, Metric.L2);
    }

    private VectorTable reopen(VectorTable table) throws IOException {
        TableImage image = table.capture();
        Path manifest = directory.resolve("manifest");
        TableImage.checkpoint(manifest, MANIFEST, List.of(image), image::write);
        return MANIFEST.read(manifest, in -> {
            VectorTable reopened = table();
            reopened.restore(directory, in);
            return reopened;
        });
    }

    private Change randomChange(int ids) {
        String id = "p" + random.nextInt(ids);
        return switch (random.nextInt(4)) {
            case 0 -> put(id, 0, 0);
            case 1 -> new Change.Delete(id);
            default -> patch(id);
        };
    }

    private Change put(String id, int position, int documentBytes) {
        byte[] payload = VectorTable.payload(new float[] {random.nextFloat()}, "x".repeat(documentBytes));
        return new Change.Put(Row.upserted(RowKeys.of(sequence, position), id, Metadata.EMPTY, payload));
    }

    private Change patch(String id) {
        return new Change.Patch(
                RowKeys.of(sequence, 9), id, MetadataPatch.of(Map.of("k" + random.nextInt(3), sequence)));
    }

    private static Map<String, String> content(Snapshot<KeyIndex> snapshot) {
        return Arrays.stream(snapshot.scroll(0, Integer.MAX_VALUE, _ -> true))
                .mapToObj(snapshot.rows()::row)
                .collect(Collectors.toMap(
                        Row::id,
                        row -> row.key() + " " + row.origin() + " " + Metadata.fromBytes(row.metadata()) + " "
                                + Arrays.hashCode(row.payload())));
    }
}
