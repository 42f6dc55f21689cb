package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.row.Point;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nesting, expiry times, and values whose spelling matters. */
class MetadataTest {
    private static final String NESTED = """
        {"vector": [1], "loc": {"lines": {"from": 1}, "none": null, "empty": {}}, "links": [{"url": "#top"}, [2.5]]}
        """;
    private static final List<Object> LINKS = List.of(Map.of("url", "#top"), List.of(2.5));
    private static final String TIME = "2030-01-31T12:00:00Z";

    @TempDir
    Path folder;

    @Test
    void objectsAreFlattenedAndListsAreStoredAsTheyAre() {
        read("t.jsonl", NESTED).gives(point("0", Map.of("loc.lines.from", 1L, "links", LINKS), null, 1));
    }

    @Test
    void theNestingCanBeKeptWithItsNullsAndEmptyObjects() {
        Map<String, Object> loc = new HashMap<>(Map.of("lines", Map.of("from", 1L), "empty", Map.of()));
        loc.put("none", null);
        read("t.jsonl", NESTED, "--keep-nesting").gives(point("0", Map.of("loc", loc, "links", LINKS), null, 1));
    }

    @Test
    void aNestedFieldIsSkippedByItsPath() {
        read("t.jsonl", NESTED, "--keep-nesting", "--skip", "loc.lines", "--skip", "loc.none", "--skip", "links")
                .gives(point("0", Map.of("loc", Map.of("empty", Map.of())), null, 1));
    }

    @Test
    void anExportCarriesItsExpiryTimes() {
        String export = """
            {"id": "a", "vector": [1], "metadata": {"expiresAt": 5}, "expiresAt": "%s"}
            {"id": "b", "vector": [1]}
            """.formatted(TIME);
        read("t.jsonl", export)
                .gives(
                        new Point("a", new float[] {1}, Map.of("expiresAt", 5L), null, TIME, null),
                        point("b", Map.of(), null, 1));
        assertThat(read("t.jsonl", export, "--skip", "expiresAt").all())
                .map(Point::expiresAt)
                .containsOnlyNulls();
    }

    @Test
    void inAnyOtherFileExpiresAtIsMetadataUnlessAFlagNamesIt() {
        String flat = "id,vector,expiresAt\na,[1]," + TIME;
        read("t.csv", flat).gives(point("a", Map.of("expiresAt", TIME), null, 1));
        read("t.csv", "id,vector,metadata,expiresAt\na,[1],x," + TIME)
                .gives(point("a", Map.of("metadata", "x", "expiresAt", TIME), null, 1));
        read("t.csv", flat, "--expires-at", "expiresat")
                .gives(new Point("a", new float[] {1}, Map.of(), null, TIME, null));
        assertThat(read("t.csv", flat, "--expires-at", "until").failure()).contains("no column 'until'");
        assertThat(read("t.csv", flat.replace("Z", ""), "--expires-at", "expiresAt")
                        .failure())
                .contains("line 2: the expiry time is '2030-01-31T12:00:00', not a date and time with an offset");
    }

    @ParameterizedTest
    @CsvSource({
        "2024-03-05 10:00:00.25+01, 2024-03-05T10:00:00.25+01:00",
        "2024-03-05T10:00-0530, 2024-03-05T10:00:00-05:30",
        "2024-03-05 10:00:00 UTC, 2024-03-05T10:00:00Z",
        "2024-03-05 10:00:00+00:00, 2024-03-05 10:00:00+00:00",
        "2024-03-05 10:00:00, 2024-03-05 10:00:00",
        "2024-13-05 10:00+01, 2024-13-05 10:00+01"
    })
    void anInstantInACellIsStoredAsTheServerReadsInstants(String cell, String stored) {
        Reading reading = read("t.csv", "vector,at\n[1]," + cell);
        reading.gives(point("0", Map.of("at", stored), null, 1));
        assertThat(reading.notes().contains("--as-text 'at'")).isEqualTo(!cell.equals(stored));
    }

    @Test
    void aNumberThatLosesItsSpellingIsPointedOutAndCanBeKeptAsText() {
        String file = "vector,ver,code,price\n[1],1.10,1E5,2.0\n";
        assertThat(read("t.csv", file).notes())
                .contains("'1.10' on line 2 becomes 1.1; --as-text 'ver'", "'1E5' on line 2 becomes 100000.0")
                .doesNotContain("--as-text 'price'");
        Point kept = point("0", Map.of("ver", "1.10", "code", "1E5", "price", 2.0), null, 1);
        read("t.csv", file, "--as-text", "ver", "--as-text", "CODE").gives(kept);
        read(
                        "t.jsonl",
                        "{'vector': [1], 'ver': 1.10, 'code': 1E5, 'price': 2.0}",
                        "--as-text",
                        "ver",
                        "--as-text",
                        "code")
                .gives(kept);
    }

    private Reading read(String name, String content, String... flags) {
        return Reading.of(folder.resolve(name), content.getBytes(UTF_8), flags);
    }
}
