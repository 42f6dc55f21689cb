package io.hakes.transfer.parquet;

import dev.hardwood.InputFile;
import dev.hardwood.metadata.RepetitionType;
import dev.hardwood.metadata.RowGroup;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.SchemaNode;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
            for (SchemaNode node : file.getFileSchema().getRootNode().children()) {
                if (!choices.skips(node.name())) {
                    names.add(node.name());
                    fields.add(field(node));
                }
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
                check.pages(group.columns().get(column));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns what gives the field's value in the next row. */
    private Supplier<@Nullable Object> field(SchemaNode node) {
        return switch (node) {
            case SchemaNode.PrimitiveNode leaf -> leaf(leaf)::next;
            case SchemaNode.GroupNode list
            when list.isList() && list.getListElement() instanceof SchemaNode.PrimitiveNode element ->
                leaf(element)::next;
            case SchemaNode.GroupNode map
            when map.isMap()
                    && map.getMapKey() instanceof SchemaNode.PrimitiveNode key
                    && map.getMapValue() instanceof SchemaNode.PrimitiveNode value -> map(leaf(key), leaf(value));
            case SchemaNode.GroupNode struct
            when struct.isStruct() && struct.repetitionType() != RepetitionType.REPEATED -> struct(struct.children());
            case SchemaNode.GroupNode _ -> () -> new Row.Unsupported("nested lists or objects");
        };
    }

    private Supplier<@Nullable Object> struct(List<SchemaNode> children) {
        Map<String, Supplier<@Nullable Object>> members = new LinkedHashMap<>();
        children.forEach(child -> members.put(child.name(), field(child)));
        return () -> {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            members.forEach((name, member) -> object.put(name, member.get()));
            return object;
        };
    }

    private static Supplier<@Nullable Object> map(LeafColumn keyColumn, LeafColumn valueColumn) {
        return () -> {
            List<@Nullable Object> keys = keyColumn.nextList();
            List<@Nullable Object> values = valueColumn.nextList();
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            for (int i = 0; i < keys.size(); i++) {
                object.put(String.valueOf(keys.get(i)), values.get(i));
            }
            return object;
        };
    }

    private LeafColumn leaf(SchemaNode.PrimitiveNode node) {
        checkPages(node.columnIndex());
        long values = file.getFileMetaData().rowGroups().stream()
                .mapToLong(group ->
                        group.columns().get(node.columnIndex()).metaData().numValues())
                .sum();
        int batchRows = Math.clamp(BATCH_VALUES * rows / Math.max(1, values), 1, BATCH_ROWS);
        leaves.add(new LeafColumn(
                file.buildColumnReader(node.columnIndex()).batchSize(batchRows).build()));
        return leaves.getLast();
    }
}
