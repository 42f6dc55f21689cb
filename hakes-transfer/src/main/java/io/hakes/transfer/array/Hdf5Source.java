package io.hakes.transfer.array;

import static io.hakes.transfer.error.TransferException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import io.hakes.transfer.row.VectorColumns;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A matrix in an HDF5 file, which in ann-benchmarks' files is "train". Each one-dimensional data set of the same length
 * beside it is one more column.
 */
public final class Hdf5Source implements RowSource {
    private static final int BLOCK_ELEMENTS = 1 << 20;
    private static final int MAX_BLOCK_ELEMENTS = 1 << 23;
    private static final Map<String, String> METRICS = Map.of("angular", "cosine", "euclidean", "l2", "ip", "dot");

    static {
        if (LoggerFactory.getLogger("io.jhdf") instanceof Logger logger) {
            logger.setLevel(Level.OFF);
        }
    }

    private final HdfFile file;
    private final Reporter reporter;
    private final List<Hdf5Column> columns = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final long rows;
    private final int blockRows;
    private List<List<@Nullable Object>> block = List.of();
    private long row = -1;

    public Hdf5Source(Input input, Choices choices) throws IOException {
        this(input, choices, UTF_8);
    }

    /** {@code unmarked} is the encoding of strings that are not marked as UTF-8. */
    public Hdf5Source(Input input, Choices choices, Charset unmarked) throws IOException {
        reporter = input.reporter();
        file = new HdfFile(input.seekable());
        try {
            if (file.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > file.size()) {
                throw new EOFException();
            }
            Dataset matrix = matrix(file, choices);
            rows = matrix.getDimensionsAsLong()[0];
            blockRows = blockRows(matrix);
            columns.add(new Hdf5Column(matrix, unmarked));
            names.add(requireNonNullElse(choices.vector(), "vector"));
            reporter.note("Reading the data set " + quote(matrix.getPath()) + ".");
            for (Node node : matrix.getParent()) {
                if (node instanceof Dataset column
                        && Arrays.equals(column.getDimensionsAsLong(), new long[] {rows})
                        && !choices.skips(column.getName())) {
                    columns.add(new Hdf5Column(column, unmarked));
                    names.add(column.getName());
                }
            }
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    @Override
    public @Nullable Row next() {
        if (++row >= rows) {
            return null;
        }
        int within = (int) (row % blockRows);
        if (within == 0) {
            reporter.progress(Input.IMPORTING, row, rows);
            block = List.of();
            int count = (int) Math.min(blockRows, rows - row);
            block = columns.stream().map(column -> column.read(row, count)).toList();
        }
        List<@Nullable Object> values = new ArrayList<>(block.size());
        block.forEach(column -> values.add(column.get(within)));
        return new Row(names, values);
    }

    @Override
    public String place() {
        return "row " + row;
    }

    @Override
    public @Nullable String metric() {
        return file.getAttribute("distance") instanceof Attribute distance && distance.getData() instanceof String name
                ? METRICS.getOrDefault(name, name)
                : null;
    }

    @Override
    public void close() {
        file.close();
    }

    /** Whole chunks where they fit, so that none is decompressed twice. */
    private static int blockRows(Dataset matrix) {
        int dimension = ArraySource.dimension(matrix.getDimensionsAsLong()[1]);
        int chunkRows = matrix instanceof ChunkedDataset chunked ? chunked.getChunkDimensions()[0] : 1;
        return Math.min(
                Math.ceilDiv(BLOCK_ELEMENTS / dimension, chunkRows) * chunkRows, MAX_BLOCK_ELEMENTS / dimension);
    }

    private static Dataset matrix(Group root, Choices choices) {
        Map<String, Dataset> found = new TreeMap<>();
        collectMatrices(root, found);
        List<String> paths = List.copyOf(found.keySet());
        if (paths.isEmpty()) {
            throw new TransferException("the file has no data set of two dimensions");
        }
        return requireNonNull(found.get(VectorColumns.matrix(paths, choices)));
    }

    private static void collectMatrices(Group group, Map<String, Dataset> found) {
        for (Node node : group) {
            if (node instanceof Group inner) {
                collectMatrices(inner, found);
            } else if (node instanceof Dataset data && data.getDimensionsAsLong().length == 2) {
                found.put(data.getPath().substring(1), data);
            }
        }
    }
}
