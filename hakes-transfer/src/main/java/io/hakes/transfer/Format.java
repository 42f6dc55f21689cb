package io.hakes.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.transfer.array.NpyHeader;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.TextReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;

/** The formats that can be imported. */
enum Format {
    NPY,
    FVECS,
    HDF5,
    PARQUET,
    JSONL,
    CSV,
    NPZ,
    ARROW;

    private static final int START_LENGTH = 512;
    private static final Map<String, Format> BY_MAGIC = Map.of(
            NpyHeader.MAGIC,
            NPY,
            (char) 0x89 + "HDF",
            HDF5,
            "PAR1",
            PARQUET,
            "PK\3\4",
            NPZ,
            "ARROW1",
            ARROW,
            Character.toString(0xff).repeat(4),
            ARROW);
    private static final Map<String, Format> BY_EXTENSION = Map.of(
            "fvecs", FVECS, "h5", HDF5, "hdf5", HDF5, "jsonl", JSONL, "ndjson", JSONL, "json", JSONL, "csv", CSV, "tsv",
            CSV, "arrow", ARROW, "feather", ARROW);
    /** By the hexadecimal of the first bytes. */
    private static final Map<String, String> FOREIGN = Map.of(
            "28b52ffd", "compressed with zstd; unpack it first",
            "fd377a58", "compressed with xz; unpack it first",
            "425a6839", "compressed with bzip2; unpack it first",
            "46454131", "in the first version of Feather; save it again with a recent pyarrow");

    /** Goes by the content where it has a mark, because names are often wrong. */
    static Format of(Input input, Charset unmarked) throws IOException {
        byte[] head = input.head(START_LENGTH);
        String bytes = new String(head, ISO_8859_1);
        if (head.length == 0) {
            throw new TransferException("the file is empty");
        }
        for (Map.Entry<String, Format> magic : BY_MAGIC.entrySet()) {
            if (bytes.startsWith(magic.getKey())) {
                return magic.getValue();
            }
        }
        if (FOREIGN.get(HexFormat.of().formatHex(head, 0, Math.min(4, head.length))) instanceof String what) {
            throw new TransferException("the file is " + what);
        }
        if (bytes.startsWith("version https://git-lfs")) {
            throw new TransferException("the file is only a Git LFS pointer; fetch its content with git lfs pull");
        }
        if (BY_EXTENSION.get(input.extension()) instanceof Format named) {
            return named;
        }
        if (Set.of("npy", "npz", "parquet").contains(input.extension())) {
            throw new TransferException("the file does not start as a ." + input.extension() + " file does");
        }
        if (bytes.contains("\0\0")) {
            throw new TransferException(
                    "the format is unknown; name it with --format npy, npz, fvecs, hdf5, parquet, arrow, jsonl or csv");
        }
        return start(input, unmarked).matches("(?s)\\s*[\\[{].*") ? JSONL : CSV;
    }

    /** Returns the first characters of a text file. */
    static String start(Input input, Charset unmarked) throws IOException {
        try (Reader text = TextReader.open(input, "Reading", unmarked)) {
            char[] start = new char[START_LENGTH];
            return new String(start, 0, Math.max(0, text.read(start)));
        }
    }
}
