package io.hakes.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.transfer.array.FvecsSource;
import io.hakes.transfer.array.Hdf5Source;
import io.hakes.transfer.array.NpySource;
import io.hakes.transfer.array.NpzSource;
import io.hakes.transfer.arrow.ArrowSource;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.parquet.ParquetSource;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.PointMapper;
import io.hakes.transfer.row.RowSource;
import io.hakes.transfer.text.CsvSource;
import io.hakes.transfer.text.Dialect;
import io.hakes.transfer.text.IdList;
import io.hakes.transfer.text.JsonSource;
import io.hakes.transfer.text.Notation;
import io.hakes.transfer.text.TableOptions;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a file, for when its own marks and names do not. */
final class FileOptions {
    @Option(
            names = "--id",
            paramLabel = "COLUMN",
            description = "The ids. With '' or no such column, rows count from 0.")
    @Nullable
    String id;

    @Option(
            names = "--vector",
            paramLabel = "COLUMN",
            description = "The vectors: a column, the prefix of numbered columns, or an HDF5 data set.")
    @Nullable
    String vector;

    @Option(names = "--text", paramLabel = "COLUMN", description = "The documents, or '' for none.")
    @Nullable
    String text;

    @Option(
            names = "--embedder",
            paramLabel = "NAME",
            description = "For files that have only text: the server's embedder that makes the vectors, such as local.")
    @Nullable
    String embedder;

    @Option(
            names = "--expires-at",
            paramLabel = "COLUMN",
            description = "The times at which the points expire, or '' for none (default: those of an export).")
    @Nullable
    String expiry;

    @Option(
            names = "--tenant",
            paramLabel = "NAME",
            converter = TenantName.class,
            description = "The tenant of every row. A new collection then has tenants.")
    @Nullable
    String tenant;

    @Option(
            names = "--tenant-column",
            paramLabel = "COLUMN",
            description = "Each row's own tenant (default: those of an export).")
    @Nullable
    String tenantColumn;

    @Option(names = "--keep-nesting", description = "Stores objects in the metadata as they are, not as keys like a.b.")
    boolean keepNesting;

    @Option(
            names = "--as-text",
            paramLabel = "COLUMN",
            description = "Metadata to store as it is spelled, such as the version 1.10. Repeat it for more.")
    List<String> asText = new ArrayList<>();

    @Option(names = "--skip", paramLabel = "COLUMN", description = "A column to leave out. Repeat it for more.")
    List<String> skipped = new ArrayList<>();

    @Option(
            names = "--id-prefix",
            paramLabel = "TEXT",
            description = "Goes before every id, to keep several files apart.")
    String idPrefix = "";

    @Option(
            names = "--ids",
            paramLabel = "FILE",
            description =
                    "Ids for the rows: one to a line, a JSON list or a .npy array (default for x.npy: x.ids.json).")
    @Nullable
    Path ids;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            converter = FormatName.class,
            description = "npy, npz, fvecs, hdf5, parquet, arrow, jsonl or csv (default: by content and name).")
    @Nullable
    Format format;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Of text without a byte-order mark (default: UTF-8).")
    Charset encoding = UTF_8;

    @Option(
            names = "--decimal",
            paramLabel = "MARK",
            converter = NotationName.class,
            description = "point or comma, for a CSV file that leaves it open.")
    @Nullable
    Notation decimal;

    @Option(
            names = "--dialect",
            paramLabel = "NAME",
            converter = DialectName.class,
            description = "csv (quotes), postgres (backslashes) or plain (neither), for a table that leaves it open.")
    @Nullable
    Dialect dialect;

    @Option(
            names = "--columns",
            paramLabel = "NAME",
            split = ",",
            description = "The names of the columns of a table with no header.")
    List<String> columns = new ArrayList<>();

    /** Works on the rows of an import. */
    interface Work {
        void run(RowSource rows, PointMapper mapper) throws IOException;
    }

    /** Reads {@code --dialect}. */
    static final class DialectName extends LowerCaseName<Dialect> {
        DialectName() {
            super(Dialect.class);
        }
    }

    /** Reads {@code --format}. */
    static final class FormatName extends LowerCaseName<Format> {
        FormatName() {
            super(Format.class);
        }
    }

    /** Reads {@code --decimal}. */
    static final class NotationName extends LowerCaseName<Notation> {
        NotationName() {
            super(Notation.class);
        }
    }

    Choices choices() {
        return new Choices(id, vector, text, expiry, tenantColumn, skipped, asText, keepNesting, embedder != null);
    }

    /** Opens the files and folders as one run of rows, and closes them after the work. */
    void read(List<Path> paths, Reporter reporter, Work work) throws IOException {
        try (Input input = isOneFile(paths) ? new Input(paths.getFirst(), reporter) : null;
                RowSource rows = input != null ? open(input) : openAll(DataFile.list(paths, reporter), reporter)) {
            work.run(rows, new PointMapper(choices(), idPrefix, tenant, rows.isSparse(), reporter));
        }
    }

    /** Puts a failure of {@link #read} into words, with the file that it is about. */
    static String explain(Throwable failure, List<Path> paths) {
        TransferException known = TransferException.of(failure);
        return isOneFile(paths) ? known.in(paths.getFirst()) : known.placed();
    }

    RowSource open(Input input) throws IOException {
        return withIds(() -> openWithOwnIds(input), ids, input.reporter());
    }

    private static boolean isOneFile(List<Path> paths) {
        return paths.size() == 1 && !Files.isDirectory(paths.getFirst());
    }

    private RowSource openAll(List<DataFile> files, Reporter reporter) throws IOException {
        reporter.note("Reading " + Reporter.count(files.size(), "file") + ".");
        return withIds(() -> new FileSequence(files, this::openWithOwnIds, reporter), ids, reporter);
    }

    /** An array has ids of its own if an export left them beside it. */
    private RowSource openWithOwnIds(Input input) throws IOException {
        Format actual = format != null ? format : Format.of(input, encoding);
        Path beside = IdList.beside(input.name());
        boolean hasOwn = ids == null && id == null && actual == Format.NPY && Files.exists(beside);
        return withIds(() -> open(input, actual), hasOwn ? beside : null, input.reporter());
    }

    private RowSource withIds(WithIds.Opener rows, @Nullable Path idFile, Reporter reporter) throws IOException {
        return idFile == null ? rows.open() : WithIds.open(rows, idFile, encoding, reporter);
    }

    private RowSource open(Input input, Format actual) throws IOException {
        if (embedder != null
                && EnumSet.of(Format.NPY, Format.NPZ, Format.FVECS, Format.HDF5).contains(actual)) {
            throw new TransferException("--embedder reads texts from CSV, JSON, Parquet or Arrow, and this file is "
                    + LowerCaseName.of(actual));
        }
        return switch (actual) {
            case NPY -> NpySource.open(input);
            case FVECS -> new FvecsSource(input);
            case HDF5 -> LibrarySource.open("HDF5", () -> new Hdf5Source(input, choices(), encoding));
            case NPZ -> LibrarySource.open("zip", () -> new NpzSource(input, choices(), encoding));
            case ARROW -> LibrarySource.open("Arrow", () -> new ArrowSource(input, choices()));
            case PARQUET -> LibrarySource.open("Parquet", () -> new ParquetSource(input, choices()));
            case CSV -> new CsvSource(input, encoding, choices(), new TableOptions(decimal, dialect, columns));
            case JSONL -> JsonSource.open(input, encoding, Format.start(input, encoding), choices());
        };
    }
}
