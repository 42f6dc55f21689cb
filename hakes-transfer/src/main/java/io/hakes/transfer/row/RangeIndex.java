package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.file.Reporter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A named pandas index that counts in even steps. pandas stores no column for it in Parquet or Arrow, only its start,
 * stop and step in the file's metadata.
 */
public record RangeIndex(String name, long start, long step) {

    /** The key of pandas' metadata in a file. */
    public static final String KEY = "pandas";

    /** Returns null if the metadata has no such index, or one that is not about these rows. */
    public static @Nullable RangeIndex of(@Nullable String pandas, List<String> columns, long rows, Reporter reporter) {
        if (!(JsonValues.asObject(pandas) instanceof Map<?, ?> metadata
                && metadata.get("index_columns") instanceof List<?> indexes
                && indexes.size() == 1
                && indexes.getFirst() instanceof Map<?, ?> range
                && range.get("name") instanceof String name
                && !columns.contains(name))) {
            return null;
        }
        long start = Long.parseLong(String.valueOf(range.get("start")));
        long step = Long.parseLong(String.valueOf(range.get("step")));
        long stop = Long.parseLong(String.valueOf(range.get("stop")));
        if (rows > 0 && Math.ceilDiv(stop - start, step) != rows) {
            reporter.note(
                    "Warning: pandas' index " + quote(name) + " is lost, as a file has only some of the rows that it"
                            + " counts; write the table with index=True to keep it.");
            return null;
        }
        return new RangeIndex(name, start, step);
    }

    public long at(long row) {
        return start + row * step;
    }
}
