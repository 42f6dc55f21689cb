package io.hakes.index.rows;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.search.ScrollPage;
import io.hakes.index.search.ScrollPosition;
import io.hakes.index.segment.Lifetime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A checkpoint does not say when its dead rows ended, and a scroll may outlast the table that it began on. */
class ReopenedScrollTest {
    @Test
    void aVersionThatWasDeadBeforeTheScrollBeganMarksNoPlace(@TempDir Path path) throws IOException {
        TestDirectory directory = new TestDirectory(path);
        ScrollPosition begun;
        try (FilterTable table = new FilterTable(null)) {
            List.of("x", "a", "x", "b").forEach(id -> upsert(table, id));
            begun = new ScrollPosition(0, table.sequence());
            upsert(table, "x");
            assertThat(read(table, begun)).containsExactly("a", "x", "b");
            directory.save(table);
        }
        try (FilterTable reopened = directory.load(new FilterTable(null))) {
            assertThat(read(reopened, begun)).containsExactly("a", "b");
        }
    }

    private static void upsert(FilterTable table, String id) {
        long sequence = table.sequence() + 1;
        Row row = Row.upserted(
                RowKeys.of(sequence, 0), id, Metadata.EMPTY, FilterTable.payload(0, new byte[0]), Lifetime.UNTIMED);
        table.apply(sequence, List.of(new Change.Put(row)));
    }

    private static List<String> read(FilterTable table, ScrollPosition from) {
        try (Snapshot<FilterIndex> snapshot = table.acquire()) {
            return Arrays.stream(ScrollPage.read(snapshot, null, from, 10).slots())
                    .mapToObj(snapshot.rows()::id)
                    .toList();
        }
    }
}
