package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that numpy, h5py, pandas, pyarrow and Polars wrote; see make_samples.py. */
class SamplesTest {
    static final float[][] VECTORS = {{0.5f, -1.25f, 3, 0}, {1, 2, 0.125f, -8}, {-0.75f, 100, 0.0625f, 4}};

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "f2.npy",
                "f4.npy",
                "f8.npy",
                "big-f2.npy",
                "big-f4.npy",
                "fortran-big-f8.npy",
                "batches-of-one.npy",
                "version-2.npy",
                "vectors.fvecs",
                "savetxt.txt",
                "array-frame.csv",
                "array-frame.parquet",
                "ann.hdf5",
                "f2.h5",
                "big-f8.h5",
                "fortran.npz",
                "savetxt-header.csv",
                "savetxt-spaces.txt",
                "savetxt-comment.csv",
                "array-frame.json"
            })
    void anArrayGivesTheSameNumberedVectorsInEveryFormGzippedOrNot(String name) throws IOException {
        Point[] expected = IntStream.range(0, 3)
                .mapToObj(i -> point("" + i, Map.of(), null, VECTORS[i]))
                .toArray(Point[]::new);
        Reading.sample(name).gives(expected);
        gzipped(name).gives(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lists.csv",
                "printed-with-index.csv",
                "numpy-scalars.csv",
                "spread-german.csv",
                "spread-utf16.tsv",
                "lines.jsonl",
                "list.json",
                "pandas-snappy.parquet",
                "spread-gzip.parquet",
                "polars-zstd.parquet",
                "f2-lz4.parquet",
                "brotli.parquet",
                "empty-groups.parquet",
                "empty-groups-plain.parquet",
                "pandas-lz4.feather",
                "categories-zstd.feather",
                "polars.arrow",
                "stream.arrow",
                "columns.json",
                "columns-labelled.json",
                "index.json",
                "split.json",
                "table.json"
            })
    void aTableGivesTheSamePointsInEveryFormGzippedOrNot(String name) throws IOException {
        Point[] expected = {
            point("007", Map.of("year", 2020L, "price", 1234.5, "ok", true), "Café; \"au lait\", s’il", VECTORS[0]),
            point("b c", Map.of("year", 1999L, "ok", false), "two\nlines", VECTORS[1]),
            point("ü", Map.of("year", -5L, "price", 0.1, "ok", true), null, VECTORS[2])
        };
        Reading.sample(name).gives(expected);
        gzipped(name).gives(expected);
    }

    @Test
    void aJsonTableWithAShortColumnIsRefusedByThatColumnsName() {
        String table = """
                {"id": {"0": "a", "1": "b"}, "text": {"1": "two"}, "vector": {"0": [1, 2], "1": [3, 4]}}""";
        assertThat(Reading.of(folder.resolve("uneven.json"), table.getBytes(UTF_8))
                        .failure())
                .contains("'text' has 1 value, and 'vector' has 2");
    }

    @ParameterizedTest
    @CsvSource({
        "long-fortran.npy.gz, 4096, false",
        "long.h5.gz, 4096, true",
        "long-lz4.feather.gz, 512, true",
        "long-zstd.feather, 512, true",
        "long.parquet, 5, true"
    })
    void rowsStayWholeAcrossBlocksChunksAndRowGroups(String name, int dimension, boolean labelled) {
        List<Point> points = Reading.sample(name).all();
        assertThat(points).hasSize(600);
        for (int row = 0; row < points.size(); row++) {
            float[] expected = new float[dimension];
            for (int i = 0; i < dimension; i++) {
                expected[i] = row % 11 + i % 3;
            }
            assertThat(points.get(row).vector()).isEqualTo(expected);
            assertThat(points.get(row).id()).isEqualTo((labelled ? "p" : "") + row);
            assertThat(points.get(row).metadata()).isEqualTo(labelled ? Map.of("n", (long) row) : Map.of());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"types.parquet", "types.arrow"})
    void logicalTypesKeepTheirMeaning(String name) {
        Map<String, Object> first = Map.of(
                "day",
                "2024-01-31",
                "at",
                "2024-01-31T12:30:05Z",
                "cost",
                12.5,
                "score",
                0.1,
                "key",
                new UUID(0, 1).toString(),
                "tags",
                List.of("a", "b"),
                "source.page",
                3L,
                "source.path",
                List.of("x"),
                "lang",
                "en");
        Reading.sample(name, "--skip", "authors", "--skip", "image")
                .gives(
                        point("18446744073709551615", first, null, 1, 2),
                        point("1", Map.of("tags", List.of()), null, 3, 4));
        assertThat(Reading.sample(name, "--skip", "authors").failure())
                .contains("row 0", "binary data", "--skip 'image'");
    }

    @Test
    void anotherHdf5DataSetCanBeNamed() {
        Reading.sample("ann.hdf5", "--vector", "/test").gives(point("0", Map.of(), null, 1.5f, -0.25f, 4, 1));
        assertThat(Reading.sample("ann.hdf5", "--vector", "base").failure()).contains("'base'", "'test', 'train'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            elided.csv             | elided.csv, line 3: the vector has '...' where numpy left out
            one-dimension.npy      | one-dimension.npy: the array has the shape (4,), not (rows, dimension)
            complex.npy            | complex.npy: the array holds '<c8', not plain numbers
            null-component.parquet | null-component.parquet, row 1: vector[1] is empty
            types.parquet          | types.parquet, row 0: 'image' has binary data
            noise-rounded.h5       | noise-rounded.h5, row 0: 'train' is packed with the filter 'scaleoffset'
            latin.h5               | latin.h5, row 0: the id is binary data (it is not UTF-8 text)
            objects.npz            | objects.npz: in 'ids', the array holds Python objects
            savetxt-labels.csv     | savetxt-labels.csv, line 1: found no vector among 'label', 'a'
            copy-no-header.tsv     | copy-no-header.tsv, line 1: there is no header to say what the 7 columns are
            absent.csv             | absent.csv: there is no such file
            """)
    void whatCannotBeImportedIsNamed(String name, String message) {
        assertThat(Reading.sample(name).failure()).startsWith(message);
    }

    @ParameterizedTest
    @CsvSource({
        "f4.npy, ', row 2: the file is cut short'",
        "vectors.fvecs, ', row 2: the file is cut short'",
        "fortran-big-f8.npy, ': the file is cut short'",
        "lines.jsonl, ', line 3: the file ends in'",
        "lists.csv, ', line 5: '",
        "long.parquet, ': the file is cut short'",
        "polars.arrow, ': the file is cut short'",
        "stream.arrow, ': the file is cut short'",
        "columns.npz, ': the file is '",
        "columns.json, ', line 1: the file ends in'",
        "ann.hdf5, ': the file is cut short'"
    })
    void aFileThatIsCutShortIsNeverTakenAsWhole(String name, String message) throws IOException {
        byte[] whole = Files.readAllBytes(Reading.SAMPLES.resolve(name));
        assertThat(Reading.of(folder.resolve(name), Arrays.copyOf(whole, whole.length - 5))
                        .failure())
                .startsWith(name + message);
        byte[] packed = Reading.gzip(whole);
        assertThat(Reading.of(folder.resolve(name + ".gz"), Arrays.copyOf(packed, packed.length - 5))
                        .failure())
                .contains("cut short");
    }

    @Test
    void idsComeFromAListOfTheSameLength() throws IOException {
        Path ids = Files.writeString(folder.resolve("ids.txt"), "x\r\ny z\r\n\r\n7\r\n");
        assertThat(Reading.sample("f4.npy", "--ids", ids.toString(), "--id-prefix", "a/")
                        .all())
                .extracting(Point::id)
                .containsExactly("a/x", "a/y z", "a/7");

        Files.writeString(ids, "id\nx\ny\nz\n");
        Reading shifted = Reading.sample("f4.npy", "--ids", ids.toString());
        assertThat(shifted.failure()).contains("has 3 rows", "has 4 ids");
        assertThat(shifted.points()).isEmpty();
    }

    private Reading gzipped(String name) throws IOException {
        byte[] content = Reading.gzip(Files.readAllBytes(Reading.SAMPLES.resolve(name)));
        return Reading.of(folder.resolve(name.toUpperCase(Locale.ROOT) + ".GZ"), content);
    }
}
