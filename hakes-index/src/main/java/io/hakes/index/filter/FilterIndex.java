package io.hakes.index.filter;

import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataIndex;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.rows.RowIndex;
import io.hakes.index.rows.RowStore;
import io.hakes.index.scan.CodePartitions;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;

/** The filter stage's two ways into its rows: by code, and by metadata. */
public final class FilterIndex implements RowIndex {
    final @Nullable CodePartitions codes;
    final MetadataIndex metadata = new MetadataIndex();
    private final RowStore rows;

    FilterIndex(RowStore rows, @Nullable InsertParameters parameters) {
        this.rows = rows;
        codes = parameters == null ? null : new CodePartitions(parameters);
    }

    @Override
    public void add(int slot) {
        if (codes != null) {
            codes.append(slot, rows.payload(slot).asSlice(FilterTable.CODE_AT).toArray(ValueLayout.JAVA_BYTE));
        }
        metadata.add(slot, Metadata.wrap(rows.metadata(slot)));
    }

    @Override
    public long bytes() {
        return metadata.bytes() + (codes == null ? 0 : codes.bytes());
    }
}
