package io.hakes.transfer;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import io.hakes.transfer.text.IdList;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Joins a file of ids to rows that have none. */
final class WithIds implements RowSource {
    private final RowSource rows;
    private final Input idFile;
    private final IdList ids;

    /** Opens the rows from their start. */
    interface Opener {
        RowSource open() throws IOException;
    }

    private WithIds(RowSource rows, Input idFile, IdList ids) {
        this.rows = rows;
        this.idFile = idFile;
        this.ids = ids;
    }

    /** Counts both first: with one id too many or too few, every point could get its neighbour's. */
    static RowSource open(Opener file, Path name, Charset unmarked, Reporter reporter) throws IOException {
        Input idFile;
        try {
            // Silent, so that the bar stays that of the rows.
            idFile = new Input(name, Reporter.silent());
        } catch (IOException | TransferException e) {
            throw new TransferException(TransferException.of(e).in(name));
        }
        long idCount = 0;
        try (IdList ids = new IdList(idFile, unmarked)) {
            while (ids.next() != null) {
                idCount++;
            }
        }
        long rowCount = count(file);
        if (idCount != rowCount) {
            throw new TransferException("the file has " + Reporter.count(rowCount, "row") + ", and " + name + " has "
                    + Reporter.count(idCount, "id"));
        }
        reporter.note("Reading ids from " + name + ".");
        return new WithIds(file.open(), idFile, new IdList(idFile, unmarked));
    }

    private static long count(Opener file) throws IOException {
        try (RowSource rows = file.open()) {
            long count = 0;
            try {
                while (rows.next() != null) {
                    count++;
                }
            } catch (IOException | RuntimeException e) {
                throw TransferException.of(e).at(rows.place());
            }
            return count;
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        Row row = rows.next();
        return row == null ? null : row.withFirst("id", ids.next());
    }

    @Override
    public String place() {
        return rows.place();
    }

    @Override
    public @Nullable String metric() {
        return rows.metric();
    }

    @Override
    public boolean isSparse() {
        return rows.isSparse();
    }

    @Override
    public void close() throws IOException {
        try (rows;
                idFile) {
            ids.close();
        }
    }
}
