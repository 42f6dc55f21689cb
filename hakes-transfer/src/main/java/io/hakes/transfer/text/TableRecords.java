package io.hakes.transfer.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records of a delimited table that are not blank. */
interface TableRecords extends Closeable {

    /** A record, with the number of the line that it starts on. */
    record Line(long number, List<String> cells) {
        String place() {
            return "line " + number;
        }

        /** Tells whether it starts as the header and the footer of numpy.savetxt do. */
        boolean isComment() {
            return cells.getFirst().equals("#") || cells.getFirst().startsWith("# ");
        }
    }

    /** Opens a file's records from its start. */
    interface Opener {
        TableRecords open(char separator, Dialect dialect) throws IOException;
    }

    static TableRecords of(Reader text, char separator, Dialect dialect) {
        return dialect == Dialect.CSV
                ? new CsvRecords(text, separator)
                : new LineRecords(text, separator, dialect == Dialect.POSTGRES);
    }

    /** Returns null after the last. */
    @Nullable
    Line next() throws IOException;
}
