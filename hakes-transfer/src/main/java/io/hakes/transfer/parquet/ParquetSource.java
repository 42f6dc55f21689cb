package io.hakes.transfer.parquet;

import dev.hardwood.InputFile;
import dev.hardwood.metadata.ColumnChunk;
import dev.hardwood.metadata.CompressionCodec;
import dev.hardwood.metadata.RowGroup;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.RowGroupPredicate;
import dev.hardwood.schema.SchemaNode;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.RangeIndex;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file, put together from its leaf columns. */
public final class ParquetSource implements RowSource {
    /** Held, because the logging framework forgets the level of a logger that nobody holds. */
    private static final Logger HARDWOOD = Logger.getLogger("dev.hardwood");

    private static final int BATCH_ROWS = 256;

    /**
     * Hardwood makes seven arrays of a batch's length. These fit the processor's cache, and are far below the size at
     * which G1 gives an array regions of its own, which in a small heap brings one full collection after another.
     */
    private static final int BATCH_VALUES = 1 << 15;

    static {
        // The pages that are decoded ahead in each column. Its eight fill a small heap, if they are large or many.
        System.getProperties().putIfAbsent("hardwood.internal.maxOutstanding", "2");
    }

    private final Path path;
    private final ParquetFileReader file;
    private final Reporter reporter;
    private final List<LeafColumn> leaves = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final List<Supplier<@Nullable Object>> fields = new ArrayList<>();
    private final long rows;
    private long row = -1;

    public ParquetSource(Input input, Choices choices) throws IOException {
        HARDWOOD.setLevel(Level.OFF);
        reporter = input.reporter();
        path = input.seekable();
        try (SizeCheck check = new SizeCheck(path)) {
            check.footer();
        }
        file = ParquetFileReader.open(InputFile.of(path));
        rows = file.getFileMetaData().numRows();
        try {
            FieldAssembler assembler = new FieldAssembler(this::leaf);
            List<SchemaNode> nodes = file.getFileSchema().getRootNode().children();
            for (SchemaNode node : nodes) {
                if (rows > 0 && !choices.skips(node.name())) {
                    names.add(node.name());
                    fields.add(assembler.field(node, 0));
                }
            }
            String pandas = file.getFileMetaData().keyValueMetadata().get(RangeIndex.KEY);
            if (RangeIndex.of(pandas, nodes.stream().map(SchemaNode::name).toList(), rows, reporter)
                    instanceof RangeIndex index) {
                names.add(index.name());
                fields.add(() -> index.at(row));
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public @Nullable Row next() {
        if (++row >= rows) {
            return null;
        }
        if (row % BATCH_ROWS == 0) {
            reporter.progress(Input.IMPORTING, row, rows);
        }
        List<@Nullable Object> values = new ArrayList<>(fields.size());
        fields.forEach(field -> values.add(field.get()));
        return new Row(names, values);
    }

    @Override
    public String place() {
        return "row " + row;
    }

    @Override
    public void close() throws IOException {
        leaves.forEach(LeafColumn::close);
        file.close();
    }

    private void checkPages(int column) {
        try (SizeCheck check = new SizeCheck(path)) {
            for (RowGroup group : file.getFileMetaData().rowGroups()) {
                ColumnChunk chunk = group.columns().get(column);
                if (chunk.metaData().codec() == CompressionCodec.LZO) {
                    throw new TransferException(
                            "the file is compressed with LZO, which cannot be read; write it again with Snappy");
                }
                if (group.numRows() > 0) {
                    check.pages(chunk);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Hardwood fails on a row group with no rows, so in a file that has one the others are read one at a time. */
    private List<RowGroupPredicate> runsOfRowGroups() {
        List<RowGroup> groups = file.getFileMetaData().rowGroups();
        if (groups.stream().allMatch(group -> group.numRows() > 0)) {
            return List.of(RowGroupPredicate.byteRange(0, Long.MAX_VALUE));
        }
        // A range takes the groups whose middle it holds. An empty group's may be the first byte of the next.
        return groups.stream()
                .filter(group -> group.numRows() > 0)
                .map(group -> {
                    long start = group.columns().getFirst().chunkStartOffset();
                    long bytes = group.columns().stream()
                            .mapToLong(chunk -> chunk.metaData().totalCompressedSize())
                            .sum();
                    return RowGroupPredicate.byteRange(start + 1, start + bytes);
                })
                .toList();
    }

    private LeafColumn leaf(SchemaNode.PrimitiveNode node, boolean packsFloats) {
        checkPages(node.columnIndex());
        long values = file.getFileMetaData().rowGroups().stream()
                .mapToLong(group ->
                        group.columns().get(node.columnIndex()).metaData().numValues())
                .sum();
        int batchRows = Math.clamp(BATCH_VALUES * rows / Math.max(1, values), 1, BATCH_ROWS);
        List<Supplier<ColumnReader>> parts = runsOfRowGroups().stream()
                .<Supplier<ColumnReader>>map(run -> () -> file.buildColumnReader(node.columnIndex())
                        .filter(run)
                        .batchSize(batchRows)
                        .build())
                .toList();
        leaves.add(new LeafColumn(parts, packsFloats));
        return leaves.getLast();
    }
}
