package io.hakes.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.TestCollection;
import io.hakes.server.memory.SmallHeap.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two ordinary loads that are larger than a standalone server's heap. {@link LoadShapesTest} has many more. */
@Tag("slow")
class SmallHeapTest {
    @TempDir
    Path directory;

    @Test
    void oneUpdateOfPointsWhoseDocumentsExceedTheHeapIsApplied() throws IOException {
        try (SmallHeap server = new SmallHeap(Layout.STANDALONE, directory, "256m")) {
            SeededLoad load = new SeededLoad(server, 4, false);
            String text = load.text(1_000_000);
            load.upsertUpTo(300, 10, id -> Map.of("document", id + text, "metadata", Map.of("id", id)));

            load.updateAll(300, _ -> Map.of("seen", true));

            assertThat(load.wasRefused()).isFalse();
            load.assertRecovers();
            TestCollection collection = load.collection();
            Map<String, ?> updated = Map.of("filter", Map.of("seen", true, "id", Map.of("$gte", 0)));
            assertThat(collection
                            .post("/points/count", updated)
                            .ok()
                            .get("count")
                            .asInt())
                    .isEqualTo(150);
            assertThat(collection.get(299).at("/0/document").asString().equals(299 + text))
                    .as("the document is as it was written")
                    .isTrue();
        }
    }

    @Test
    void distinctStringsThatExceedTheHeapAreStoredOrRefused() throws IOException {
        try (SmallHeap server = new SmallHeap(Layout.STANDALONE, directory, "256m")) {
            SeededLoad load = new SeededLoad(server, 4, false);
            Map<Integer, String> some = new HashMap<>();

            load.upsertUpTo(300_000, 2000, id -> {
                String text = load.text(1000);
                if (id % 1000 == 0) {
                    some.put(id, text);
                }
                return Map.of("metadata", Map.of("text", text));
            });

            load.assertRecovers();
            int id = (load.points() - 1) / 1000 * 1000;
            assertThat(TestCollection.ids(load.collection()
                            .search(Map.of("vector", new float[4], "filter", Map.of("text", some.get(id))))))
                    .containsExactly(String.valueOf(id));
        }
    }
}
