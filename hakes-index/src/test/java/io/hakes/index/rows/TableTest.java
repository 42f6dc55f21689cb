package io.hakes.index.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.CorruptFileException;
import io.hakes.index.Metric;
import io.hakes.index.Seeds;
import io.hakes.index.checkpoint.Scrubber;
import io.hakes.index.fault.Damage;
import io.hakes.index.file.FileFormat;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.segment.Lifetime;
import io.hakes.index.segment.Segment;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableTest {
    @TempDir
    Path path;

    private TestDirectory directory;

    private final Random random = Seeds.random(1);
    private long sequence;

    @BeforeEach
    void open() {
        directory = new TestDirectory(path);
    }

    @Test
    void aSnapshotIsNotDisturbedByLaterWritesOrByCompaction() throws IOException {
        VectorTable table = table();
        table.apply(++sequence, List.of(put("a", 0, 0), put("b", 1, 0)));
        Snapshot<KeyIndex> before = table.acquire();
        Map<String, String> content = content(before);
        table.apply(++sequence, List.of(put("a", 0, 0), new Change.Delete("b"), put("c", 1, 0)));
        table.planCompaction(Compaction.Goal.ROUTINE).step(null);
        assertThat(table.size().tombstones()).isZero();
        assertThat(content(before)).isEqualTo(content);
        assertThat(before.rows().key(before.find("a"))).isEqualTo(RowKeys.of(1, 0));
        assertThat(before.find("c")).isEqualTo(SlotMap.ABSENT);
        assertThat(content(table.acquire())).containsOnlyKeys("a", "c");
    }

    @Test
    void anErasureLeavesNoPageWithGarbageThoughAPointOnItIsUpdatedAtEveryStep() throws IOException {
        VectorTable table = table();
        table.apply(++sequence, List.of(put("deleted", 0, 100_000), put("updated", 1, 10)));
        table.apply(++sequence, List.of(new Change.Delete("deleted")));

        Compaction erasure = table.planCompaction(Compaction.Goal.ERASE);
        while (!erasure.isDone()) {
            table.apply(++sequence, List.of(patch("updated")));
            erasure.step(null);
        }

        Snapshot<KeyIndex> after = table.acquire();
        assertThat(after.rows().pages().mapToLong(page -> page.bytes()).sum()).isLessThan(50_000);
        assertThat(content(after))
                .containsOnlyKeys("updated")
                .isEqualTo(content(reopen(table).acquire()));
    }

    @Test
    void aDeleteDecidedEarlierSparesALaterUpsertButNotALaterUpdate() {
        VectorTable table = table();
        table.apply(++sequence, List.of(put("upserted", 0, 0), put("updated", 1, 0)));
        table.apply(++sequence, List.of(put("upserted", 0, 0), patch("updated")));
        table.apply(++sequence, List.of(new Change.Delete("upserted", 1), new Change.Delete("updated", 1)));
        assertThat(content(table.acquire())).containsOnlyKeys("upserted");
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
            Snapshot<KeyIndex> read = source.acquire();
            List<Row> rows = Arrays.stream(read.scroll(after, 10))
                    .mapToObj(slot -> row(read, slot))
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
        assertThat(content(copy.acquire())).isEqualTo(content(source.acquire()));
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
            directory.compactAndSave(table, Compaction.Goal.THOROUGH);
            reopen(table).close();
        } while (!writer.isDone());
        writer.join();
        assertThat(content(reopen(table).acquire())).isEqualTo(content(undisturbed.acquire()));
    }

    @Test
    void aCheckpointWritesOnlyNewPagesAndCompactionGivesTheDiskBack() throws IOException {
        VectorTable table = table();
        for (int i = 0; i < 40; i++) {
            table.apply(++sequence, List.of(put("p" + i % 4, 0, 1 << 20)));
        }
        reopen(table);
        List<Path> first = directory.list("");
        table.apply(++sequence, List.of(put("small", 0, 0)));
        VectorTable reopened = reopen(table);
        assertThat(directory.list("")).containsAll(first).hasSize(first.size() + 2);
        assertThat(reopened.size().tombstones()).isEqualTo(36);
        assertThat(reopened.acquire().rows().payloadMemory(0))
                .as("a mapped page looks to the JIT as a new one does")
                .hasSameClassAs(Arena.ofAuto().allocate(1));

        directory.compactAndSave(reopened, Compaction.Goal.ROUTINE);
        assertThat(content(reopen(reopened).acquire())).isEqualTo(content(table.acquire()));
        assertThat(directory.bytes("")).isBetween(4L << 20, 5L << 20);
    }

    @Test
    void aDamagedPayloadIsNeverServedThoughItsPageHasNotBeenVerifiedYet() throws IOException {
        VectorTable table = table();
        table.apply(++sequence, List.of(put("damaged", 0, 10), put("intact", 1, 10)));
        directory.save(table);
        Path page = directory.list(".page").getFirst();
        Damage.flip(page, FileFormat.HEADER_BYTES + 5, 0);

        VectorTable reopened = directory.load(table());
        Snapshot<KeyIndex> snapshot = reopened.acquire();

        assertThat(reopened.document(snapshot, snapshot.find("intact"))).isEqualTo("x".repeat(10));
        assertThatThrownBy(() -> reopened.rankAll(snapshot, new float[1], sequence, 2, null))
                .hasCauseInstanceOf(CorruptFileException.class)
                .hasMessageContaining(page.toString());
        assertThatThrownBy(() -> new Scrubber(directory.files).verifyUnread(List.of(reopened)))
                .isInstanceOf(CorruptFileException.class);
    }

    @Test
    void keysAndIdsAreFoundAcrossFullSegmentsBeforeAndAfterACompaction() throws IOException {
        VectorTable table = table();
        int count = 2 * Segment.MAX_ROWS + 5;
        sequence++;
        table.apply(
                sequence,
                IntStream.range(0, count).mapToObj(i -> put("p" + i, i, 0)).toList());
        table.apply(
                ++sequence,
                IntStream.range(0, 30_000)
                        .mapToObj(i -> new Change.Delete("p" + 2 * i))
                        .toList());
        Snapshot<KeyIndex> before = table.acquire();
        directory.compactAndSave(table, Compaction.Goal.ROUTINE);

        assertThat(table.acquire().slots()).isEqualTo(count - 30_000);
        assertThat(table.acquire().horizon()).isEqualTo(sequence);
        for (Snapshot<KeyIndex> snapshot :
                List.of(before, table.acquire(), reopen(table).acquire())) {
            assertThat(snapshot.find("p2")).isEqualTo(SlotMap.ABSENT);
            for (int i = 1; i < count; i += 2) {
                assertThat(snapshot.rows().id(KeyIndex.find(snapshot, RowKeys.of(1, i))))
                        .isEqualTo("p" + i);
                assertThat(snapshot.rows().key(snapshot.find("p" + i))).isEqualTo(RowKeys.of(1, i));
            }
        }
    }

    @Test
    void aClosedTableRefusesReadersAndWriters() {
        VectorTable table = table();
        table.close();

        assertThatThrownBy(table::acquire).isInstanceOf(TableClosedException.class);
        assertThatThrownBy(() -> table.apply(1, List.of())).isInstanceOf(TableClosedException.class);
    }

    static String describe(Snapshot<?> snapshot, int slot) {
        Row row = row(snapshot, slot);
        return row.id() + " " + row.key() + " " + row.origin() + " " + Metadata.fromBytes(row.metadata()) + " "
                + Arrays.hashCode(row.payload());
    }

    private static Row row(Snapshot<?> snapshot, int slot) {
        RowStore rows = snapshot.rows();
        return new Row(
                rows.key(slot),
                rows.origin(slot),
                rows.id(slot),
                rows.metadata(slot),
                rows.payload(slot).toArray(ValueLayout.JAVA_BYTE),
                Lifetime.UNTIMED);
    }

    private static VectorTable table() {
        return new VectorTable(1, Metric.L2);
    }

    private VectorTable reopen(VectorTable table) throws IOException {
        directory.save(table);
        return directory.load(table());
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
        return new Change.Put(
                Row.upserted(RowKeys.of(sequence, position), id, Metadata.EMPTY, payload, Lifetime.UNTIMED));
    }

    private Change patch(String id) {
        return new Change.Patch(
                RowKeys.of(sequence, 9), id, MetadataPatch.of(Map.of("k" + random.nextInt(3), sequence)));
    }

    private static Map<String, String> content(Snapshot<KeyIndex> snapshot) {
        return Arrays.stream(snapshot.scroll(0, Integer.MAX_VALUE))
                .boxed()
                .collect(Collectors.toMap(snapshot.rows()::id, slot -> describe(snapshot, slot)));
    }
}
