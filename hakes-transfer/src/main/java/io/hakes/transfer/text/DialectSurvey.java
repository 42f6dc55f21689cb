package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.VectorText;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells a table's dialect from all of its lines, split at every separator. Where the marks in the file allow two
 * readings that give different cells, it asks for the dialect rather than pick one.
 */
final class DialectSurvey {
    private static final String ASK = "; say how the file is written, with --dialect csv, postgres or plain";
    private static final Pattern QUOTED = Pattern.compile("\"(?:[^\"]++|\"\")*+\"");

    private final CsvHeader header;
    private final int vector;
    private final List<Column> columns;

    /** Some line has another number of cells than the header, as when a quoted cell holds a line end. */
    private boolean ragged;

    /** Quotes are used as only a writer of CSV uses them: around a name or a vector, or doubled. */
    private boolean csvQuotes;

    private boolean anyQuoted;
    private boolean quoteWithinCell;
    private boolean postgresNull;
    private boolean foreignEscape;

    /** No vector has a space in it, as none has that PostgreSQL prints. */
    private boolean compactVectors;

    /** Some cell starts with a quote and is not quoted. */
    private boolean openQuote;

    private @Nullable Example escape;

    /** A cell that starts with a quote and is not quoted, in a whole row that another whole row follows. */
    private @Nullable Example strayQuote;

    /** The same in the line before, which counts only if this line is a whole row and not the rest of that cell. */
    private @Nullable Example pendingQuote;

    private record Example(String place, String cell) {}

    /** What one column's cells have shown. */
    private static final class Column {
        private final Set<String> flags = new HashSet<>();
        private boolean onlyFlags = true;
        private boolean unquoted;
        private @Nullable Example quotedForNoReason;
    }

    private DialectSurvey(CsvHeader header, int vector) {
        this.header = header;
        this.vector = vector;
        compactVectors = vector != Layout.NONE;
        columns = Stream.generate(Column::new).limit(header.names().size()).toList();
    }

    /** {@code vector} is the index of the vector's column, of its first, or {@link Layout#NONE}. */
    static Dialect of(TableRecords.Opener file, CsvHeader header, int vector) throws IOException {
        DialectSurvey survey = new DialectSurvey(header, vector);
        try (TableRecords records = file.open(header.separator(), Dialect.PLAIN)) {
            for (TableRecords.Line line; (line = records.next()) != null; ) {
                if (line.number() == header.line()) {
                    survey.csvQuotes = line.cells().stream().anyMatch(cell -> cell.startsWith("\""));
                } else if (header.isRow(line) && !line.cells().equals(List.of(PostgresText.END_OF_DATA))) {
                    survey.see(line);
                }
            }
        }
        return survey.decide();
    }

    private void see(TableRecords.Line line) {
        List<String> cells = line.cells();
        boolean whole = cells.size() == columns.size();
        String numbers = whole && vector != Layout.NONE ? cells.get(vector) : "";
        if (strayQuote == null
                && pendingQuote != null
                && (VectorText.resembles(numbers) || Notation.isNumber(numbers))) {
            strayQuote = pendingQuote;
        }
        pendingQuote = null;
        ragged |= !whole;
        csvQuotes |= numbers.startsWith("\"");
        compactVectors &= !numbers.contains(" ");
        for (int i = 0; whole && i < cells.size(); i++) {
            seeQuotes(line, cells.get(i), columns.get(i));
            seeBackslashes(line, cells.get(i));
        }
    }

    private void seeQuotes(TableRecords.Line line, String cell, Column column) {
        if (cell.equals("t") || cell.equals("f")) {
            column.flags.add(cell);
        } else {
            column.onlyFlags &= cell.equals(PostgresText.WRITTEN_NULL);
        }
        anyQuoted |= cell.startsWith("\"");
        if (!cell.startsWith("\"")) {
            column.unquoted |= !cell.isEmpty();
            quoteWithinCell |= cell.contains("\"");
        } else if (!QUOTED.matcher(cell).matches()) {
            openQuote = true;
            pendingQuote = pendingQuote != null ? pendingQuote : new Example(line.place(), cell);
        } else if (cell.contains("\"\"")) {
            csvQuotes = true;
        } else if (column.quotedForNoReason == null && !cell.contains(",") && !cell.matches("\"(\\s.*|.*\\s)\"")) {
            // Spreadsheets quote a comma whatever the separator is, and quotes keep the spaces at a cell's ends.
            column.quotedForNoReason = new Example(line.place(), cell);
        }
    }

    private void seeBackslashes(TableRecords.Line line, String cell) {
        if (cell.equals(PostgresText.WRITTEN_NULL)) {
            postgresNull = true;
            return;
        }
        for (int at = cell.indexOf('\\'); at >= 0; at = cell.indexOf('\\', at + 2)) {
            foreignEscape |= at + 1 == cell.length() || PostgresText.ESCAPES.indexOf(cell.charAt(at + 1)) < 0;
            escape = escape != null ? escape : new Example(line.place(), cell);
        }
    }

    private Dialect decide() {
        if (header.separator() != '\t' && header.separator() != '|') {
            if (strayQuote != null) {
                throw ask(strayQuote, "a quote is opened and never closed at the end of its cell, in ", "");
            }
            return (postgresNull && !foreignEscape && !ragged && !csvQuotes && !anyQuoted)
                    ? Dialect.POSTGRES
                    : Dialect.CSV;
        }
        // In the last line an open quote in the last cell may also be that of a file that was cut short.
        boolean plainQuotes = strayQuote != null || (pendingQuote != null && !ragged && vector == columns.size() - 1);
        // Without a vector to tell a row by, an open quote is text if every line is a whole row.
        plainQuotes |= vector == Layout.NONE && openQuote && !ragged;
        if (!plainQuotes && (ragged || csvQuotes)) {
            return Dialect.CSV;
        }
        if (csvQuotes && strayQuote != null) {
            throw ask(strayQuote, "a quote is opened and never closed at the end of its cell, in ", "");
        }
        boolean booleans = columns.stream().anyMatch(column -> column.onlyFlags && column.flags.size() == 2);
        boolean likePostgres = compactVectors
                && (header.line() == 0 || booleans || (escape != null && (plainQuotes || quoteWithinCell)));
        if (!foreignEscape && (postgresNull || likePostgres)) {
            return Dialect.POSTGRES;
        }
        if (!foreignEscape && escape != null) {
            throw ask(escape, "the backslash in ", " could be PostgreSQL's escape or part of the text");
        }
        for (Column column : columns) {
            if (!plainQuotes && column.quotedForNoReason != null && (column.unquoted || quoteWithinCell)) {
                throw ask(column.quotedForNoReason, "the quotes of ", " could enclose the cell or be part of its text");
            }
        }
        return plainQuotes ? Dialect.PLAIN : Dialect.CSV;
    }

    private static TransferException ask(Example example, String before, String after) {
        return new TransferException(example.place, before + quote(example.cell) + after + ASK);
    }
}
