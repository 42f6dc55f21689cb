package io.hakes.transfer.array;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import io.hakes.transfer.row.VectorColumns;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** What numpy.savez writes: a zip archive of .npy arrays. One is the matrix, and those of its length are columns. */
public final class NpzSource implements RowSource {
    private static final String SUFFIX = ".npy";

    private final ZipFile zip;
    private final Reporter reporter;
    private final List<String> names = new ArrayList<>();
    private final List<NpyColumn> columns = new ArrayList<>();
    private final Map<ZipEntry, CheckedInputStream> opened = new LinkedHashMap<>();
    private final RowSource vectors;
    private final long rows;
    private long row;

    /** {@code unmarked} is the encoding of byte strings. */
    public NpzSource(Input input, Choices choices, Charset unmarked) throws IOException {
        reporter = input.reporter();
        zip = new ZipFile(input.seekable().toFile());
        try {
            Map<String, NpyDescription> arrays = describe();
            List<String> matrices = arrays.entrySet().stream()
                    .filter(array -> array.getValue().sizes().length > 1
                            && (!array.getValue().isColumn()
                                    || arrays.size() == 1
                                    || array.getKey().equals(choices.vector())))
                    .map(Map.Entry::getKey)
                    .toList();
            if (matrices.isEmpty()) {
                throw new TransferException("none of the arrays " + Layout.list(List.copyOf(arrays.keySet()))
                        + " has the shape (rows, dimension)");
            }
            String matrix = VectorColumns.matrix(matrices, choices);
            reporter.note("Reading the array " + quote(matrix) + ".");
            InputStream in = open(matrix);
            NpyHeader header = NpyHeader.read(in);
            rows = header.rows();
            names.add(requireNonNullElse(choices.vector(), "vector"));
            for (Map.Entry<String, NpyDescription> array : arrays.entrySet()) {
                if (!array.getKey().equals(matrix) && !choices.skips(array.getKey())) {
                    addColumn(array.getKey(), array.getValue(), unmarked);
                }
            }
            vectors = header.fortran()
                    ? new FortranSource(input.copy(open(matrix)), header, reporter)
                    : new NpySource(in, header);
        } catch (IOException | RuntimeException e) {
            zip.close();
            throw e;
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        Row vector = vectors.next();
        if (vector == null) {
            checkSums();
            return null;
        }
        reporter.progress(Input.IMPORTING, row++, rows);
        List<@Nullable Object> values = new ArrayList<>(vector.values());
        for (NpyColumn column : columns) {
            values.add(column.next());
        }
        return new Row(names, values);
    }

    @Override
    public String place() {
        return vectors.place();
    }

    @Override
    public void close() throws IOException {
        try (zip) {
            vectors.close();
        }
    }

    private Map<String, NpyDescription> describe() throws IOException {
        Map<String, NpyDescription> arrays = new LinkedHashMap<>();
        for (ZipEntry entry : Collections.list(zip.entries())) {
            String name = entry.getName();
            if (name.endsWith(SUFFIX)) {
                try (InputStream in = zip.getInputStream(entry)) {
                    arrays.put(name.substring(0, name.length() - SUFFIX.length()), NpyDescription.read(in));
                }
            }
        }
        if (arrays.isEmpty()) {
            throw new TransferException(
                    "the file is a zip archive with no .npy array in it; unzip it, or save a workbook as CSV");
        }
        return arrays;
    }

    private void addColumn(String name, NpyDescription array, Charset unmarked) throws IOException {
        if (!array.isColumn() || array.sizes()[0] != rows) {
            reporter.note("The array " + quote(name) + " is left out, as its shape is " + array.shape() + ".");
            return;
        }
        try {
            columns.add(new NpyColumn(open(name), unmarked));
            names.add(name);
        } catch (TransferException e) {
            throw new TransferException(
                    "in " + quote(name) + ", " + e.problem() + ", or leave it out with --skip " + quote(name));
        }
    }

    /** Closing the archive closes the stream. */
    private InputStream open(String name) throws IOException {
        ZipEntry entry = zip.getEntry(name + SUFFIX);
        opened.keySet().removeIf(other -> other.getName().equals(entry.getName()));
        CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
        opened.put(entry, in);
        return new BufferedInputStream(in, 1 << 16);
    }

    /** The JDK does not check the entries that it reads out of order. */
    private void checkSums() {
        opened.forEach((entry, in) -> {
            if (in.getChecksum().getValue() != entry.getCrc()) {
                throw new TransferException("the file is damaged: " + quote(entry.getName()) + " fails its checksum");
            }
        });
    }
}
