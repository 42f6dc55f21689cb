package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.row.Point;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON whose vectors are not a plain field of each line. */
class JsonLayoutsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'7': [1, 2], 'é': [3, 4]}",
                "{'7': {'vector': [1, 2]}, 'é': {'vector': [3, 4]}}",
                "{'embedding': {'7': [1, 2], 'é': [3, 4]}}",
                "{'ids': ['7', 'é'], 'embeddings': [[1, 2], [3, 4]], 'uris': null, 'included': ['embeddings']}",
                "{'id': [7, 'é'], 'v0': [1, 3], 'v1': [2, 4]}",
                "{'namespace': '', 'vectors': [{'id': 7, 'values': [1, 2]}, {'id': 'é', 'values': [3, 4]}]}",
                "{'_id': 7, '_source': {'embedding': [1, 2]}} {'_id': 'é', '_source': {'embedding': [3, 4]}}",
                "{'id': 7, 'vector': {'text': [1, 2]}}"
                        + "{'id': 'é', 'vector': {'size': 2, 'indices': [1, 0], 'values': [4, 3]}}"
            })
    void eachLayoutGivesTheSamePoints(String content) {
        read(content).gives(point("7", Map.of(), null, 1, 2), point("é", Map.of(), null, 3, 4));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'vector': [1, 2]}",
                "{'vector': [[1, 2]]}",
                "{'v0': 1, 'v1': 2}",
                "{'0': 1, '1': 2}",
                "{'embedding': {'values': [1, 2]}}"
            })
    void oneObjectMayStillBeOneRow(String content) {
        read(content).gives(point("0", Map.of(), null, 1, 2));
    }

    @Test
    void amongManyWordsVectorIsOneOfThem() {
        String words = "a b c d e f g vector embedding id";
        String content = Stream.of(words.split(" "))
                .map(word -> "'" + word + "': [1, 2]")
                .collect(joining(",", "{", "}"));
        assertThat(read(content).all()).map(Point::id).containsExactly(words.split(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'ids': ['a'], 'embeddings': [[1], [2]]}                 | 'ids' has 1 value, and 'embeddings' has 2
            {'id': 1, 'a': {'vector': [1]}, 'b': {'emb': [2]}}       | each of 'a.vector', 'b.emb' could be the vector
            {'id': 1, 'vector': {'a': [1], 'b': [2]}}                | the vector is the object '{a: [1], b: [2]}'
            {'id': 1, 'vector': {'size': 1, 'indices': [1], 'values': [2]}} | the sparse vector has the index '1'
            {'custom_id': 'a', 'response': null, 'error': {'message': 'late'}} | the request 'a' failed, with 'late'
            {'_id': 1, 'vector': [1], 'n': {'$numberLong': 'x'}}     | 'x' is not a valid $numberLong
            """)
    void whatDoesNotFitIsNamed(String content, String message) {
        assertThat(read(content).failure()).contains(message);
    }

    @Test
    void manyNumberedListsBesideIdsAreColumns() {
        String content = IntStream.range(0, 9)
                .mapToObj(i -> "'v" + i + "': [1, 2]")
                .collect(joining(",", "{'id': [7, 8],", "}"));
        assertThat(read(content).all()).map(Point::id).containsExactly("7", "8");
    }

    @Test
    void flagsTakePaths() {
        String row = "{'doc': {'Key': 'a', 'body': 'b', 'n': 1}, 'out': [{'x': [1]}, {'x': [2]}]}";
        read(row, "--id", "doc.key", "--text", "doc.body", "--vector", "out[1].x", "--skip", "out")
                .gives(point("a", Map.of("doc.n", 1L), "b", 2));
        assertThat(read(row, "--vector", "out.0.x", "--id", "doc.id").failure()).contains("no column 'doc.id'");
        byte[] table = "vector,meta\n[1],{'sku': 'a'}".getBytes(UTF_8);
        Reading.of(folder.resolve("t.csv"), table, "--id", "meta.sku").gives(point("a", Map.of(), null, 1));
    }

    @Test
    void openAisBatchOutputHasTheUsersIds() {
        String content = """
            {'id': 'req0', 'custom_id': 'a', 'response': {'body': {'model': 'm', 'data': [{'embedding': [1]}]}}}
            {'id': 'req1', 'custom_id': 'b', 'error': null, 'response': {'body': {'data': [
                {'index': 1, 'embedding': 'AAAAPw=='}, {'index': 0, 'embedding': [3]}]}}}
            """;
        Point[] points = {
            point("a", Map.of("model", "m"), null, 1),
            point("b#1", Map.of(), null, 0.5f),
            point("b#0", Map.of(), null, 3)
        };
        read(content).gives(points);
        read(content, "--id", "custom_id", "--vector", "response.body.data.0.embedding")
                .gives(points);
    }

    @Test
    void mongosWrappedValuesArePlainValues() {
        read("""
            {'_id': {'$oid': '65a1'}, 'embedding': [{'$numberDouble': '0.5'}], 'n': {'$numberLong': '7'},
             'at': {'$date': {'$numberLong': '1709632800000'}}, 'log': [{'$date': '2024-03-05T10:00:00.5Z'}]}
            {'_id': {'$binary': {'base64': 'AAAAAAAAAAAAAAAAAAAAAQ==', 'subType': '04'}},
             'embedding': {'$binary': {'base64': 'JwAAAAA/', 'subType': '09'}}}
            """)
                .gives(
                        point(
                                "65a1",
                                Map.of("n", 7L, "at", "2024-03-05T10:00:00Z", "log", List.of("2024-03-05T10:00:00.5Z")),
                                null,
                                0.5f),
                        point("00000000-0000-0000-0000-000000000001", Map.of(), null, 0.5f));
    }

    private Reading read(String content, String... flags) {
        return Reading.of(folder.resolve("t.json"), content.getBytes(UTF_8), flags);
    }
}
