package io.hakes.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.CorruptFileException;
import io.hakes.index.backup.Section;
import io.hakes.index.backup.SectionWriter;
import io.hakes.index.fault.Fuzz;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.PointMapper;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever a file holds, reading it gives rows or words for the user, in memory that fits the file. */
class DamagedFileTest {
    /** A few bytes can rightly stand for any number of rows. */
    private static final int ROWS = 20;

    private final FileOptions options = new FileOptions();

    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "npy, 200, f4.npy f2.npy fortran-big-f8.npy version-2.npy batches-of-one.npy",
        "fvecs, 50, vectors.fvecs",
        "jsonl, 300, lines.jsonl list.json",
        "json, 300, columns.json index.json split.json table.json",
        "npz, 200, columns.npz fortran.npz",
        "arrow, 400, pandas-lz4.feather categories-zstd.feather polars.arrow stream.arrow nested.arrow",
        "tsv, 200, copy.tsv copy-quotes-no-header.tsv savetxt-spaces.txt",
        "csv, 200, lists.csv printed-with-index.csv numpy-scalars.csv spread-german.csv spread-utf16.tsv savetxt.txt"
    })
    void aFormatThatWeParse(String extension, int rounds, String samples) throws IOException {
        read(new Fuzz(rounds, samples(samples)).allowing(16 << 20), extension);
    }

    @Test
    void parquet() throws IOException {
        String names = "pandas-snappy.parquet polars-zstd.parquet f2-lz4.parquet spread-gzip.parquet";
        read(new Fuzz(150, samples(names)).allowing(64 << 20).countingAllThreads(), "parquet");
    }

    /** jHDF sizes its buffers by what the file says, so only the heap's limit bounds them. */
    @Test
    void hdf5() throws IOException {
        read(
                new Fuzz(300, samples("ann.hdf5 f2.h5 big-f8.h5 text.h5 noise-lzf.h5")).allowing(Long.MAX_VALUE / 2),
                "h5");
    }

    @Test
    void gzip() throws IOException {
        byte[] packed = Reading.gzip(samples("lines.jsonl").getFirst());
        read(new Fuzz(100, List.of(packed)).allowing(4 << 20), "jsonl.gz");
    }

    @Test
    void aBackupIsRefusedIfAnyByteHasChanged() throws IOException {
        byte[] intact = backup("{}".getBytes(UTF_8));
        new Fuzz(2000, List.of(intact))
                .run(
                        bytes -> {
                            check(bytes);
                            assertThat(bytes).isEqualTo(intact);
                        },
                        CorruptFileException.class);
    }

    @Test
    void theManifestOfABackupUnderSoundChecksums() {
        new Fuzz(1000, List.of("{\"points\":3,\"sequence\":4}".getBytes(UTF_8)))
                .run(manifest -> check(backup(manifest)), CorruptFileException.class);
    }

    private void read(Fuzz fuzz, String extension) {
        Path file = folder.resolve("input." + extension);
        fuzz.run(
                bytes -> {
                    Files.deleteIfExists(file);
                    try (Input input = new Input(Files.write(file, bytes), Reporter.silent());
                            RowSource rows = options.open(input)) {
                        rows.metric();
                        PointMapper mapper =
                                new PointMapper(options.choices(), "", null, rows.isSparse(), Reporter.silent());
                        for (int i = 0; i < ROWS && rows.next() instanceof Row row; i++) {
                            mapper.map(row);
                        }
                    } catch (EOFException | ZipException e) {
                        throw TransferException.of(e);
                    }
                },
                TransferException.class);
    }

    private static List<byte[]> samples(String names) throws IOException {
        List<byte[]> samples = new ArrayList<>();
        for (String name : names.split(" ")) {
            try (Input input = new Input(Reading.SAMPLES.resolve(name), Reporter.silent())) {
                samples.add(Files.readAllBytes(input.seekable()));
            }
        }
        return samples;
    }

    private static void check(byte[] backup) throws IOException {
        BackupCheck.run(new ByteArrayInputStream(backup), "", Reporter.silent());
    }

    private static byte[] backup(byte[] manifest) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        SectionWriter out = new SectionWriter(bytes);
        out.write(Section.Kind.MANIFEST, manifest);
        out.write(Section.Kind.POINTS, new byte[8]);
        out.write(Section.Kind.END, new byte[0]);
        return bytes.toByteArray();
    }
}
