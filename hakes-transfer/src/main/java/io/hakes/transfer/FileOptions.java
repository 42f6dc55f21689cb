package io.hakes.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.transfer.array.FvecsSource;
import io.hakes.transfer.array.Hdf5Source;
import io.hakes.transfer.array.NpySource;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.TextReader;
import io.hakes.transfer.parquet.ParquetSource;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.RowSource;
import io.hakes.transfer.text.CsvSource;
import io.hakes.transfer.text.IdList;
import io.hakes.transfer.text.JsonSource;
import io.hakes.transfer.text.Notation;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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
            names = "--expires-at",
            paramLabel = "COLUMN",
            description = "The times at which the points expire, or '' for none (default: those of an export).")
    @Nullable
    String expiry;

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
            description = "Ids for the rows: one to a line, or a JSON list (default for x.npy: x.ids.json).")
    @Nullable
    Path ids;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            converter = FormatName.class,
            description = "npy, fvecs, hdf5, parquet, jsonl or csv (default: by content and name).")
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
        return new Choices(id, vector, text, expiry, skipped, asText, keepNesting);
    }

    RowSource open(Input input) throws IOException {
        Format actual = format != null ? format : Format.of(input, encoding);
        Path beside = IdList.beside(input.name());
        Path idFile = ids == null && id == null && actual == Format.NPY && Files.exists(beside) ? beside : ids;
        return idFile == null
                ? open(input, actual)
                : WithIds.open(() -> open(input, actual), idFile, encoding, input.reporter());
    }

    private RowSource open(Input input, Format actual) throws IOException {
        return switch (actual) {
            case NPY -> NpySource.open(input);
            case FVECS -> new FvecsSource(input);
            case HDF5 -> LibrarySource.open("HDF5", () -> new Hdf5Source(input, choices()));
            case PARQUET -> LibrarySource.open("Parquet", () -> new ParquetSource(input, choices()));
            case CSV -> new CsvSource(input, encoding, choices(), decimal);
            case JSONL -> {
                String start = Format.start(input, encoding);
                yield new JsonSource(TextReader.open(input, Input.IMPORTING, encoding), start);
            }
        };
    }
}
