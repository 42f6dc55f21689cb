package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static io.hakes.transfer.SamplesTest.VECTORS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.parquet.ParquetWriter;
import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What binary files say about themselves beside their values: encodings, fill values, filters, indexes and nesting. */
class BinaryFilesTest {
    @TempDir
    Path folder;

    @Test
    void hdf5StringsBooleansAndFillValuesAreWhatH5pyReads() {
        Reading.sample("text.h5")
                .gives(
                        point("東京", Map.of("ok", true, "rank", -1L, "weight", 2.5, "level", 9L), "", VECTORS[0]),
                        point("大阪", Map.of("ok", false, "rank", 7L, "weight", 2.5, "level", 9L), "東京", VECTORS[1]),
                        point("京都", Map.of("ok", true, "rank", -1L, "weight", 2.5, "level", 9L), "大阪", VECTORS[2]));
        assertThat(Reading.sample("latin.h5", "--encoding", "latin1").all())
                .map(Point::id)
                .containsExactly("ä", "ö", "ü");
    }

    @ParameterizedTest
    @ValueSource(strings = {"noise-lzf.h5", "noise-gzip.h5", "noise-shuffle.h5"})
    void hdf5ChecksumsAreCheckedAndKeptOutOfTheData(String name) throws IOException {
        Reading.sample(name).gives(Reading.sample("noise.npy").all().toArray(Point[]::new));
        byte[] bytes = Files.readAllBytes(Reading.SAMPLES.resolve(name));
        bytes[bytes.length - 10] ^= 1;
        assertThat(Reading.of(folder.resolve(name), bytes).failure()).contains("a chunk of 'train' fails its checksum");
    }

    @Test
    void theArraysBesideAMatrixInAnNpzFileAreItsColumns() throws IOException {
        Reading reading = Reading.sample("columns.npz");
        reading.gives(
                point("007", Map.of("n", 1L, "ok", true, "at", "2024-01-31T12:30:00"), null, VECTORS[0]),
                point("b c", Map.of("n", 2L, "ok", false), null, VECTORS[1]),
                point("ü", Map.of("n", 255L, "ok", true), null, VECTORS[2]));
        assertThat(reading.notes()).contains("'model' is left out");
        String bytes = Files.readString(Reading.SAMPLES.resolve("columns.npz"), ISO_8859_1);
        assertThat(Reading.of(
                                folder.resolve("t.npz"),
                                bytes.replace("7\0\0\0b", "8\0\0\0b").getBytes(ISO_8859_1))
                        .failure())
                .contains("'ids.npy' fails its checksum");
    }

    @ParameterizedTest
    @CsvSource({"ids-text.npy, 007|b c|ü", "ids-int.npy, 9007199254740993|-5|7"})
    void idsMayBeAnArray(String name, String ids) {
        assertThat(Reading.sample(
                                "f4.npy", "--ids", Reading.SAMPLES.resolve(name).toString())
                        .all())
                .map(Point::id)
                .containsExactly(ids.split("\\|"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"range-index.parquet", "range-index.feather"})
    void aNamedIndexThatPandasOnlyDescribesIsAColumn(String name) {
        assertThat(Reading.sample(name).all()).map(Point::id).containsExactly("30", "20", "10");
    }

    @Test
    void aTimeWithAZoneIsAnInstantWithSeconds() {
        assertThat(Reading.sample("times.parquet").all())
                .map(point -> point.metadata().get("at"))
                .containsExactly("2024-03-05T10:00:00Z", "2024-03-05T10:00:00.250Z", null);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nested.parquet", "nested.arrow"})
    void nestedListsAndStructsAndSparksVectorsAreRead(String name) {
        Map<String, Object> second = new HashMap<>(Map.of("url", "y"));
        second.put("at", null);
        Object links =
                List.of(Map.of("url", "x", "at", Map.of("box", List.of(List.of(1.5), List.of()), "w", 0.5)), second);
        Reading.sample(name, "--id", "row.key")
                .gives(point("a", Map.of("links", links), null, 1, 2), point("b", Map.of(), null, 0, 5));
    }

    @Test
    void aValueInAMessageIsShownAsTheFileHasIt() {
        assertThat(Reading.sample("brotli.parquet", "--vector", "year", "--text", "embedding", "--id", "")
                        .failure())
                .contains("the vector is '2020'");
        assertThat(Reading.sample("brotli.parquet", "--vector", "year", "--id", "embedding")
                        .failure())
                .contains("the id is '[0.5, -1.25, 3.0, 0.0]'");
    }

    @Test
    void whatTheParquetWriterWritesIsReadBackAcrossRowGroups() throws IOException {
        Point[] points = IntStream.range(0, 80)
                .mapToObj(i -> new Point(
                        "p" + i,
                        i < 40 ? new float[] {i} : new float[] {-0f, i, 0.1f},
                        i % 2 == 0 ? Map.of() : Map.of("a", Map.of("b", List.of((long) i, "é"))),
                        i % 3 == 0 ? null : "x".repeat((i - 1) * 25_000),
                        i % 5 == 0 ? "2030-01-31T12:00:00.250Z" : null,
                        "t" + i % 7))
                .toArray(Point[]::new);
        Path file = folder.resolve("out.parquet");
        try (OutputStream out = Files.newOutputStream(file)) {
            ParquetWriter writer = new ParquetWriter(out, true);
            for (Point point : points) {
                writer.add(point);
            }
            writer.finish();
        }
        Reading.of(file, "--keep-nesting").gives(points);
    }
}
