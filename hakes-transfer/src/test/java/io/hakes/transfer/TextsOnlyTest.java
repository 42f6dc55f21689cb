package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Files that have no vectors, as {@code --embedder} reads them. */
class TextsOnlyTest {
    @TempDir
    Path folder;

    static Stream<Arguments> sameTexts() {
        return Stream.of(
                arguments("t.csv", "id,text\na,\"\"\"Stop, he said\"\nb,1.50\n"),
                arguments("t.csv", "My notes\nText;ID\n\"\"\"Stop, he said\";a\n1.50;b\n"),
                arguments("t.tsv", "id\ttext\na\t\"Stop, he said\nb\t1.50\n"),
                arguments(
                        "t.jsonl", "{\"_id\":\"a\",\"body\":\"\\\"Stop, he said\"}\n{\"_id\":\"b\",\"body\":\"1.50\"}"),
                arguments("t.json", "{\"ids\":[\"a\",\"b\"],\"documents\":[\"\\\"Stop, he said\",\"1.50\"]}"),
                arguments("t.json", "{\"a\":{\"text\":\"\\\"Stop, he said\"},\"b\":{\"text\":\"1.50\"}}"));
    }

    @ParameterizedTest
    @MethodSource
    void sameTexts(String name, String content) {
        assertThat(read(name, content).all())
                .usingRecursiveFieldByFieldElementComparator()
                .containsExactly(point("a", Map.of(), "\"Stop, he said"), point("b", Map.of(), "1.50"));
    }

    @Test
    void aSingleColumnMayHoldSeveralLinesInACell() {
        assertThat(read("t.csv", "question\n\"one, two\nthree\"\nfour\n", "--text=question")
                        .all())
                .extracting(point -> point.id() + ":" + point.document())
                .containsExactly("0:one, two\nthree", "1:four");
    }

    @Test
    void whatCannotBeEmbeddedStopsTheImport() {
        assertThat(read("t.csv", "id,text\na,one\nb,\n").failure()).contains("line 3", "the text is empty");
        assertThat(read("t.csv", "id,title\na,one\n").failure()).contains("no text to embed", "--text");
        assertThat(read("t.jsonl", "{\"text\":\"one\",\"vector\":[1]}").failure())
                .contains("'vector'", "--skip");
        assertThat(Reading.sample("f2.npy", "--embedder=local").failure()).contains("this file is npy");
    }

    private Reading read(String name, String content, String... flags) {
        return Reading.of(
                folder.resolve(name),
                content.getBytes(UTF_8),
                Stream.concat(Stream.of("--embedder=local"), Stream.of(flags)).toArray(String[]::new));
    }
}
