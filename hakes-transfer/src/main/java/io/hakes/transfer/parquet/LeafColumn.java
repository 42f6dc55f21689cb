package io.hakes.transfer.parquet;

import static io.hakes.transfer.error.TransferException.quote;

import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import io.hakes.transfer.error.TransferException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A cursor over one leaf column. Each row has one value, within as many lists as lie above the leaf in the schema. */
final class LeafColumn implements AutoCloseable {
    private final String name;
    private final Iterator<Supplier<ColumnReader>> parts;
    private final boolean packsFloats;
    private ColumnReader reader;
    private int row;
    private int rowsInBatch;

    /** The layers that are lists, outermost first. The others are structs, which add no positions. */
    private int[] listLayers = {};

    /**
     * @param parts what opens each run of row groups, at least one
     * @param packsFloats whether the innermost list is the leaf's own, and so may be a float[] or a double[]
     */
    LeafColumn(List<Supplier<ColumnReader>> parts, boolean packsFloats) {
        this.parts = parts.iterator();
        this.packsFloats = packsFloats;
        reader = this.parts.next().get();
        name = reader.getColumnSchema().fieldPath().topLevelName();
    }

    @Nullable
    Object next() {
        advance();
        return value(0, row);
    }

    @Override
    public void close() {
        reader.close();
    }

    private void advance() {
        row++;
        while (row >= rowsInBatch) {
            while (!reader.nextBatch()) {
                if (!parts.hasNext()) {
                    throw new TransferException("column " + quote(name) + " ends before the others");
                }
                reader.close();
                reader = parts.next().get();
            }
            row = 0;
            rowsInBatch = reader.getRecordCount();
            listLayers = IntStream.range(0, reader.getLayerCount())
                    .filter(layer -> reader.getLayerKind(layer) == LayerKind.REPEATED)
                    .toArray();
        }
    }

    private @Nullable Object value(int depth, int index) {
        if (depth == listLayers.length) {
            return reader.getLeafValidity().isNull(index) ? null : ParquetValues.at(reader, index);
        }
        int layer = listLayers[depth];
        if (reader.getLayerValidity(layer).isNull(index)) {
            return null;
        }
        int from = reader.getLayerOffsets(layer)[index];
        int to = reader.getLayerOffsets(layer)[index + 1];
        PhysicalType type = reader.getColumnSchema().type();
        if (packsFloats
                && depth == listLayers.length - 1
                && (type == PhysicalType.FLOAT || type == PhysicalType.DOUBLE)
                && reader.getLeafValidity().nextNull(from, to) < 0) {
            return type == PhysicalType.FLOAT
                    ? Arrays.copyOfRange(reader.getFloats(), from, to)
                    : Arrays.copyOfRange(reader.getDoubles(), from, to);
        }
        List<@Nullable Object> values = new ArrayList<>(to - from);
        for (int i = from; i < to; i++) {
            values.add(value(depth + 1, i));
        }
        return values;
    }
}
