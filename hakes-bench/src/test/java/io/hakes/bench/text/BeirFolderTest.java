package io.hakes.bench.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BeirFolderTest {

    @Test
    void gradesAreGainsAndAQueryIsNotItsOwnHit(@TempDir Path folder) throws IOException {
        Files.createDirectory(folder.resolve("qrels"));
        Files.writeString(
                folder.resolve("qrels/test.tsv"), "query-id\tcorpus-id\tscore\r\nq\ta\t2\r\nq\tb\t1\r\nq\tc\t0\r\n");
        Files.writeString(
                folder.resolve("corpus.jsonl"), "{\"_id\": \"a\", \"title\": \"Tea\", \"text\": \"is green\"}\n");
        Files.writeString(
                folder.resolve("queries.jsonl"),
                "{\"_id\": \"q\", \"text\": \"tea\"}\n{\"_id\": \"r\", \"text\": \"x\"}\n");

        BeirFolder set = BeirFolder.read(folder);

        assertThat(set.documents()).isEqualTo(Map.of("a", "Tea is green"));
        assertThat(set.ndcg(_ -> List.of("q", "a", "b"))).isEqualTo(1);
        assertThat(set.ndcg(_ -> List.of("b", "c", "a"))).isCloseTo((1 + 2 / 2.0) / (2 + 0.6309), within(1e-4));
    }
}
