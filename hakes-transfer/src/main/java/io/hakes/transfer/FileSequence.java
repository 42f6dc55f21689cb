package io.hakes.transfer;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of several files as those of one, each with its file's partition. One file is open at a time. */
final class FileSequence implements RowSource {
    private final Iterator<DataFile> files;
    private final Opener opener;
    private final Reporter reporter;
    private DataFile file;
    private @Nullable Input input;
    private @Nullable RowSource rows;

    /** Reads one of the files. */
    interface Opener {
        RowSource open(Input input) throws IOException;
    }

    /** There must be at least one file. */
    FileSequence(List<DataFile> files, Opener opener, Reporter reporter) throws IOException {
        this.files = files.iterator();
        this.opener = opener;
        this.reporter = reporter;
        file = files.getFirst();
        openNext();
    }

    @Override
    public @Nullable Row next() throws IOException {
        while (rows instanceof RowSource open) {
            try {
                if (open.next() instanceof Row row) {
                    return withPartition(row);
                }
            } catch (IOException | RuntimeException e) {
                throw TransferException.of(e)
                        .at(open.place())
                        .within(file.path().toString());
            }
            openNext();
        }
        return null;
    }

    @Override
    public String place() {
        return file.path() + (rows == null ? "" : ", " + rows.place());
    }

    @Override
    public @Nullable String metric() {
        return rows == null ? null : rows.metric();
    }

    @Override
    public boolean isSparse() {
        return rows != null && rows.isSparse();
    }

    @Override
    public void close() throws IOException {
        try (Input _ = input;
                RowSource _ = rows) {
            input = null;
            rows = null;
        }
    }

    /** Passes over empty files, which Spark writes for a partition with no rows. */
    private void openNext() throws IOException {
        close();
        while (rows == null && files.hasNext()) {
            file = files.next();
            try {
                input = new Input(file.path(), reporter);
                rows = input.head(1).length == 0 ? null : opener.open(input);
            } catch (IOException | RuntimeException e) {
                throw TransferException.of(e).within(file.path().toString());
            } finally {
                if (rows == null) {
                    close();
                }
            }
        }
    }

    private Row withPartition(Row row) {
        Row whole = row;
        for (Map.Entry<String, @Nullable Object> key : file.partition().entrySet()) {
            whole = row.names().contains(key.getKey()) ? whole : whole.withFirst(key.getKey(), key.getValue());
        }
        return whole;
    }
}
