package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonLinesTest {
    @TempDir
    Path folder;

    @Test
    void rowsMayDifferInTheirKeysOrderAndCase() {
        read("""
                {"id": 9007199254740993, "values": [1, -0], "score": NaN, "source": {"page": 3, "tags": ["a"]}}

                {"Text": " kept ", "VALUES": "AAAAPwAAAMA=", "ID": "b", "content": "other", "metadata": {"id": 1.0}}
                {"id": 12.0, "values": [["1.5", 2]], "content": "still metadata"}
                """)
                .gives(
                        point("9007199254740993", Map.of("source.page", 3L, "source.tags", List.of("a")), null, 1, -0f),
                        point("b", Map.of("content", "other", "id", 1.0), " kept ", 0.5f, -2),
                        point("12", Map.of("content", "still metadata"), null, 1.5f, 2));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[1, 2]\n[3, 4]\n",
                "[[1, 2], [3, 4]]",
                "[\n {\"vector\": [1, 2]},\n {\"vector\": [3, 4]},\n]",
                "// note\n[[1, 2], [3, 4]]"
            })
    void rowsMayBeBareVectorsOrStandInOneList(String content) {
        read(content).gives(point("0", Map.of(), null, 1, 2), point("1", Map.of(), null, 3, 4));
    }

    @Test
    void aComponentIsRoundedOnlyOnce() {
        // Through a double, these digits give the next float.
        assertThat(read("{\"vector\": [7.038531e-26]}").all().getFirst().vector())
                .containsExactly(7.038531e-26f);
    }

    @Test
    void theFormatIsToldFromTheContentWhenTheNameSaysNothing() {
        byte[] content = "{\"vector\": [1]}".getBytes(StandardCharsets.UTF_16);
        Reading.of(folder.resolve("dump"), content).gives(point("0", Map.of(), null, 1));
    }

    @Test
    void aTextColumnThatNoRowHasIsPointedOut() {
        assertThat(read("{\"vector\": [1]}", "--text", "titel").notes()).contains("No row has 'titel'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"id": "b", "vector": [1],                         | this is not valid JSON
            {"id": "b", "id": "c", "vector": [1]}              | this is not valid JSON: Duplicate
            "b"                                                | a row must be a JSON object
            {"vector": [1]}                                    | this row has no 'id'
            {"id": "b"}                                        | found no vector among 'id'
            {"id": 1.5, "vector": [1]}                         | the id is '1.5', not a string or an integer
            {"id": "b", "vector": [NaN]}                       | vector[0] is 'NaN'
            {"id": "b", "vector": [1, null]}                   | vector[1] is empty
            {"id": "b", "vector": [1], "text": {}}             | the document is '{}', not text
            {"id": "b", "vector": [1], "n": Infinity}          | 'n' has an infinite number
            {"id": "b", "vector": [1], "n": [[Infinity]]}      | 'n' has an infinite number
            {"id": "b", "vector": [1], "n": 1, "meta": {"n": 2}} | two values have the metadata key 'n'
            """)
    void aBadRowIsRefusedWithItsLine(String row, String message) {
        String good = "{\"id\": \"a\", \"vector\": [1]}\n";
        Reading reading = read(good + "\n" + row + "\n" + good);
        assertThat(reading.failure()).startsWith("t.jsonl, line 3: " + message);
        assertThat(reading.points()).hasSize(1);
    }

    private Reading read(String content, String... flags) {
        return Reading.of(folder.resolve("t.jsonl"), content.getBytes(UTF_8), flags);
    }
}
