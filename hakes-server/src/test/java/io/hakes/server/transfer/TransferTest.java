package io.hakes.server.transfer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.hakes.client.HakesClient;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both commands against a real server, whose limits are far below the sizes that the commands start with. */
class TransferTest {
    private static final Path SAMPLES = Path.of("../hakes-transfer/src/test/resources/samples");
    private static final Map<String, ?> EVERYTHING = Map.of("include", List.of("vector", "metadata", "document"));
    private static final AtomicInteger NUMBER = new AtomicInteger();

    private static Deployment server;

    @TempDir
    Path folder;

    private final TestCollection target = absent();

    @BeforeAll
    static void start(@TempDir Path data) {
        server = Deployment.standalone(
                data,
                "--hakes.limits.points=500",
                "--hakes.limits.body=1MB",
                "--hakes.limits.answer=300KB",
                "--hakes.limits.document=100KB");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource({
        "f2.npy, 1, cosine",
        "vectors.fvecs, 1, cosine",
        "ann.hdf5, 1, l2",
        "polars-zstd.parquet, b c, cosine",
        "lines.jsonl, b c, cosine",
        "spread-german.csv, b c, cosine"
    })
    void eachFormatMakesACollectionThatCanBeSearchedAndCanBeImportedAgain(String file, String id, String metric) {
        assertThat(load(SAMPLES.resolve(file)).succeeds().err()).contains("Created collection");
        assertThat(load(SAMPLES.resolve(file)).succeeds().out()).contains("Imported 3 rows", "now has 3 points");
        assertThat(target.describe().get("metric").asString()).isEqualTo(metric);
        assertThat(target.nearest(1, 1, 2, 0.125f, -8)).containsExactly(id);
    }

    @Test
    void theLastRowOfAnIdWinsWithinAndAcrossBatches() throws IOException {
        String rows =
                IntStream.range(0, 5200).mapToObj(i -> i % 7 + "," + i + ",1\n").collect(joining());
        Run run = load(write("t.csv", "id,v0,v1\n" + rows)).succeeds();
        assertThat(run.out()).contains("5,200 rows", "7 points");
        assertThat(run.err()).contains("5,193 rows replaced an earlier row with the same id, first '0' at line 9.");
        assertThat(target.get(5199 % 7).at("/0/vector/0").asInt()).isEqualTo(5199);
    }

    @Test
    void textsAloneAreEmbeddedByTheServer() throws IOException {
        Path texts = write("t.csv", "id,text\ncat,A kitten sleeps on the sofa\ntax,File your return by April\n");
        assertThat(load(texts, "--embedder", "local").succeeds().err()).contains("384 dimensions");
        Map<String, ?> query = Map.of("text", "feline nap", "k", 1, "consistency", "strong");
        assertThat(target.search(query).at("/0/id").asString()).isEqualTo("cat");
        assertThat(load(texts, "--embedder", "other").err()).contains("exists with the embedder 'local'");
    }

    @Test
    void aBodyPastTheServersLimitIsSplit() {
        load(SAMPLES.resolve("long.h5.gz")).succeeds();
        assertThat(target.count()).isEqualTo(600);
    }

    static Stream<Arguments> badRows() {
        return Stream.of(
                arguments("\"vector\": [1]", "the vector has 1 dimension, and collection"),
                arguments("\"vector\": \"[1 ... 2]\"", "the vector has '...'"),
                arguments("\"vector\": [0, 0]", "the vector is zero"),
                arguments("\"vector\": [1, 2], \"$key\": 1", "metadata"),
                arguments("\"vector\": [1, 2], \"text\": \"\\ud83d\"", "document has an unpaired surrogate"),
                arguments(
                        "\"vector\": [1, 2], \"text\": \"" + "x".repeat(200_000) + "\"", "document has 200000 bytes"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("badRows")
    void atABadRowExactlyTheRowsBeforeItAreImported(String bad, String cause) throws IOException {
        String good = "\"vector\": [1, 2]";
        String rows = IntStream.range(0, 700)
                .mapToObj(i -> "{" + (i == 600 ? bad : good) + "}\n")
                .collect(joining());
        load(write("t.jsonl", rows)).failsWith("t.jsonl, line 601: " + cause, "Imported 600 rows");
        assertThat(target.count()).isEqualTo(600);

        load(write("t.jsonl", rows.replace(bad, good))).succeeds();
        assertThat(target.count()).isEqualTo(700);
    }

    @ParameterizedTest
    @CsvSource({"'', the file is empty", "'id,vector', the file has no rows", "'vector\n[0]', the vector is zero"})
    void aFileWithNoGoodRowCreatesNothing(String content, String cause) throws IOException {
        load(write("t.csv", content)).failsWith(cause, "Imported 0 rows");
        server.api().get(target.path()).expect(404);
    }

    @Test
    void theMetricOfACollectionIsNotOverruled() {
        load(SAMPLES.resolve("f4.npy"), "--metric", "DOT").succeeds();
        load(SAMPLES.resolve("f4.npy"), "--metric", "l2").failsWith("exists with the metric dot, not l2");
        assertThat(load(SAMPLES.resolve("ann.hdf5")).succeeds().err()).contains("meant for 'l2'", "--id-prefix");
    }

    @Test
    void argumentsThatHaveChangedPlacesAreShownInOrder() {
        Path sample = SAMPLES.resolve("f4.npy");
        load(sample).succeeds();
        String name = target.name();

        Run.of(server.api(), "import", sample, name).failsWith("try hakes import " + name + " " + sample);
        Run.of(server.api(), "restore", sample, name).failsWith("try hakes restore " + name + " " + sample);
        Run.of(server.api(), "export", "out.jsonl", name).failsWith("try hakes export " + name + " out.jsonl");
        Run.of(server.api(), "backup", "a/b.hakes", name).failsWith("try hakes backup " + name + " a/b.hakes");
    }

    @Test
    void theServerMakesNoBeanOfTheClientThatItsCommandsUse() {
        assertThat(server.context("server").getBeansOfType(HakesClient.class)).isEmpty();
    }

    @Test
    void aNameStaysANameInThePath() {
        Run.of(server.api(), "import", "a b?c", SAMPLES.resolve("f4.npy")).failsWith("'a b?c' is not a valid name");
    }

    @ParameterizedTest
    @ValueSource(strings = {"out.jsonl", "out.jsonl.gz", "out.npy", "out.parquet"})
    void anExportIsImportedBackBitForBit(String name) {
        TestCollection source = TestCollection.create(server::api, 8, "l2", Map.of());
        awkwardPoints().forEach(source::upsert);
        Path file = folder.resolve(name);
        assertThat(Run.of(server.api(), "export", source.name(), file)
                        .succeeds()
                        .out())
                .contains("408 points (8 dimensions, l2)");
        load(file, "--metric", "l2").succeeds();

        // The server prints each float as the digits that name its bits, and 1 and 1.0 as what they are.
        Map<String, ?> parts = name.endsWith(".npy") ? Map.of("include", List.of("vector")) : EVERYTHING;
        Map<String, Object> request = new HashMap<>(parts);
        request.put("limit", 20);
        assertThat(target.scroll(request).toString())
                .isEqualTo(source.scroll(request).toString())
                .contains("7.038531E-26", "-0.0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"out.jsonl", "out.parquet"})
    void nestedMetadataAndExpiryTimesAreImportedBackUnchanged(String name) {
        TestCollection source = TestCollection.create(server::api, 1, "l2", Map.of());
        Object nested = Api.JSON.readTree("""
    {"loc": {"lines": {"from": 1}, "none": null, "empty": {}}, "loc.lines": 2.0, "expiresAt": "never",
     "_id": {"$oid": "x"}, "links": [{"url": "#top"}, [1, null], {}]}
    """);
        source.upsert(List.of(
                Map.of(
                        "id",
                        "a",
                        "vector",
                        List.of(1),
                        "metadata",
                        nested,
                        "expiresAt",
                        "2999-01-31T12:00:00.25+01:00"),
                Map.of("id", "b", "vector", List.of(2), "expiresAt", "2999-02-01T00:00:00Z"),
                Map.of("id", "c", "vector", List.of(3), "metadata", nested)));
        Path file = folder.resolve(name);
        Run.of(server.api(), "export", source.name(), file).succeeds();

        load(file, "--metric", "l2", "--keep-nesting").succeeds();
        assertThat(target.scroll(EVERYTHING).toString())
                .isEqualTo(source.scroll(EVERYTHING).toString())
                .contains("\"lines\":{\"from\":1}", "2999-01-31T11:00:00.250Z", "2999-02-01T00:00:00Z");
    }

    @ParameterizedTest
    @CsvSource({"times.parquet, 2024-03-05T10:00:00Z", "copy.tsv, 2024-03-05T14:59:59.9+05:00"})
    void importedTimesAreFilteredAsInstants(String file, String after) {
        load(SAMPLES.resolve(file)).succeeds();
        Map<String, ?> filter = Map.of("at", Map.of("$gt", after, "$lt", "2024-03-05T05:00:01-05:00"));
        assertThat(target.scroll(Map.of("filter", filter)))
                .singleElement()
                .satisfies(point -> assertThat(point.get("id").asString()).isEqualTo("1"));
    }

    @Test
    void aFolderAndAFileAreOneImportAndADryRunWritesNothing() {
        Path parts = SAMPLES.resolve("parts");
        String more = SAMPLES.resolve("f4.npy").toString();
        assertThat(load(parts, more, "--dry-run").succeeds().out()).contains("\"lang\":\"de\"");
        server.api().get(target.path()).expect(404);
        assertThat(load(parts, more).succeeds().out()).contains("Imported 6 rows", "now has 6 points");
    }

    @Test
    void anExportedArrayHasTheBytesThatNumpyWrites() throws IOException {
        load(SAMPLES.resolve("lists.csv")).succeeds();
        Run.of(server.api(), "export", target.name(), folder.resolve("out.npy")).succeeds();
        assertThat(folder.resolve("out.npy")).hasSameBinaryContentAs(SAMPLES.resolve("f4.npy"));
        assertThat(Files.readString(folder.resolve("out.ids.json"))).isEqualTo("[\"007\",\"b c\",\"ü\"]\n");
    }

    @Test
    void anExportThatFailsLeavesTheOldFile() throws IOException {
        Path file = write("out.npy", "old");
        Run.of(server.api(), "export", target.name(), file).failsWith(target.name());
        load(SAMPLES.resolve("f4.npy")).succeeds();
        Run.of(server.api(), "export", target.name(), folder.resolve("out.csv")).failsWith("must end in .jsonl");
        Files.createDirectory(folder.resolve("out.ids.json"));
        Run.of(server.api(), "export", target.name(), file).failsWith("out.ids.json", "was not written");
        assertThat(file).hasContent("old");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("out.npy", "out.ids.json");
    }

    /** In batches. The last documents are too large for several to fit in one answer. */
    static List<List<Map<String, Object>>> awkwardPoints() {
        Random random = new Random(1);
        List<Map<String, Object>> plain = new ArrayList<>();
        for (int i = 0; i < 400; i++) {
            float[] vector = new float[8];
            for (int j = 0; j < vector.length; j++) {
                // Any sign and fraction, and any exponent that keeps the norm in bounds.
                vector[j] = Float.intBitsToFloat(random.nextInt() & 0x807fffff | random.nextInt(170) << 23);
            }
            plain.add(TestCollection.point("p" + i, vector));
        }
        float[] edges = {-0f, Float.MIN_VALUE, 7.038531e-26f, 0.1f, 16_777_216, -1e-40f, 0, 1};
        Map<String, Object> metadata = Map.of(
                "id",
                Long.MAX_VALUE,
                "text",
                1.0,
                "vector",
                List.of(1, 2.5, "x", true),
                "empty",
                List.of(),
                "metadata",
                "{\"a\": 1}",
                " a.b ",
                -0.0,
                "Unnamed: 0",
                "NaN",
                "tiny",
                Double.MIN_VALUE);
        List<String> ids = List.of("007", " a\nb ", "\"", "😀", "1.23457E+17", "null", "9007199254740993", "\0");
        List<Map<String, Object>> awkward = IntStream.range(0, ids.size())
                .mapToObj(i -> Map.of(
                        "id",
                        ids.get(i),
                        "vector",
                        edges,
                        "metadata",
                        metadata,
                        "document",
                        " 😀\r\n\0".repeat(i * 1500)))
                .toList();
        return List.of(plain, awkward);
    }

    private static TestCollection absent() {
        return new TestCollection(() -> server.api(), "imported" + NUMBER.incrementAndGet());
    }

    private Run load(Path file, String... flags) {
        return Run.of(
                server.api(),
                Stream.concat(Stream.of("import", target.name(), file), Stream.of(flags))
                        .toArray());
    }

    private Path write(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }
}
