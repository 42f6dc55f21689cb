package io.hakes.index.filter;

import static java.util.Objects.requireNonNull;

import io.hakes.index.params.InsertParameters;
import io.hakes.index.rows.RowIndex;
import io.hakes.index.rows.RowStore;
import io.hakes.index.scan.CodePartitions;
import io.hakes.index.scan.StoredCodes;
import io.hakes.index.text.NoTextIndexException;
import io.hakes.index.text.TextAnalyzer;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The codes of a whole filter table, with one list for each partition however many segments there are. That is what
 * keeps a scan as fast on a table that has grown by small writes as on one that was built at once.
 */
public final class FilterIndex implements RowIndex<FilterIndex> {

    /** Null in a table without insert parameters. */
    private final @Nullable CodePartitions codes;

    private final int codeBytes;

    /** Null in a table without a text index. */
    private final @Nullable TextAnalyzer analyzer;

    private final TenantIndex tenants = new TenantIndex();

    private record CodesInRows(FilterIndex index, RowStore rows) implements StoredCodes {
        @Override
        public int[] slotsIn(int partition) {
            return rows.slotsIn(partition);
        }

        @Override
        public byte[] code(int slot) {
            return index.code(rows, slot);
        }

        @Override
        public void locate(int[] slots, int count, MemorySegment[] memories, long[] offsets) {
            rows.locatePayloads(slots, count, memories, offsets);
            for (int i = 0; i < count; i++) {
                offsets[i] += FilterTable.CODE_AT;
            }
        }
    }

    private FilterIndex(@Nullable CodePartitions codes, int codeBytes, @Nullable TextAnalyzer analyzer) {
        this.codes = codes;
        this.codeBytes = codeBytes;
        this.analyzer = analyzer;
    }

    /** Returns the index of rows whose codes are loaded as they are needed. */
    static FilterIndex over(@Nullable InsertParameters parameters, @Nullable TextAnalyzer analyzer, int slots) {
        return parameters == null
                ? new FilterIndex(null, 0, analyzer)
                : new FilterIndex(CodePartitions.unloaded(parameters, slots), parameters.codeBytes(), analyzer);
    }

    /** Returns what cuts a query into terms, or throws {@link NoTextIndexException}. */
    public TextAnalyzer analyzer() {
        if (analyzer == null) {
            throw new NoTextIndexException();
        }
        return analyzer;
    }

    TenantIndex tenants() {
        return tenants;
    }

    /** Without a text index the code is all that follows, so one of another length shows as what it is. */
    byte[] code(RowStore rows, int slot) {
        MemorySegment rest = rows.payload(slot).asSlice(FilterTable.CODE_AT);
        return (analyzer == null ? rest : rest.asSlice(0, codeBytes)).toArray(ValueLayout.JAVA_BYTE);
    }

    /** Returns the codes, for a caller that keeps these rows alive meanwhile. */
    CodePartitions codes(RowStore rows) {
        return requireNonNull(codes, "this table holds no codes").loadingFrom(new CodesInRows(this, rows));
    }

    @Override
    public void add(RowStore rows, int slot) {
        if (codes != null) {
            codes(rows).append(slot, code(rows, slot));
        }
    }

    @Override
    public FilterIndex renumbered(RowStore rows, int slots, IntUnaryOperator newSlot) {
        return new FilterIndex(codes == null ? null : codes.renumbered(slots, newSlot), codeBytes, analyzer);
    }

    @Override
    public void preload(RowStore rows) {
        if (codes != null) {
            codes(rows).loadAll();
        }
    }

    @Override
    public long heapBytes() {
        return codes == null ? 0 : codes.bytes();
    }
}
