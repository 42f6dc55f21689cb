package io.hakes.transfer.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import de.siegmar.fastcsv.reader.FieldModifier;
import io.hakes.transfer.error.TransferException;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records of a CSV file that are not blank. Spaces around a cell are dropped, unless they are within quotes. */
final class CsvRecords implements TableRecords {
    /** Room for the longest vector spread over columns, and for other columns beside it. */
    private static final int MAX_CELLS = 1 << 15;

    private static final FieldModifier TRIM = new FieldModifier() {
        @Override
        public String modify(long line, int column, boolean quoted, String cell) {
            return quoted ? cell : cell.strip();
        }
    };

    private final CsvReader<CsvRecord> reader;
    private final Iterator<CsvRecord> records;
    private long nextLine = 1;

    CsvRecords(Reader text, char separator) {
        reader = CsvReader.builder()
                .fieldSeparator(separator)
                .trimWhitespacesAroundQuotes(true)
                .allowUnclosedQuote(false)
                .skipEmptyLines(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .build(CsvRecordHandler.of(cells -> cells.maxFields(MAX_CELLS).fieldModifier(TRIM)), text);
        records = reader.iterator();
    }

    @Override
    public @Nullable Line next() {
        try {
            while (records.hasNext()) {
                CsvRecord record = records.next();
                List<String> cells = record.getFields();
                nextLine = record.getStartingLineNumber()
                        + 1
                        + cells.stream().mapToLong(CsvRecords::lineBreaks).sum();
                if (!cells.stream().allMatch(String::isBlank)) {
                    return new Line(record.getStartingLineNumber(), cells);
                }
            }
            return null;
        } catch (CsvParseException | UncheckedIOException e) {
            TransferException failure = TransferException.of(e);
            // In a large file, an open quote swallows lines until the parser's buffer is full.
            boolean openQuote = failure.problem().matches("(?i).*(unclosed quote|maximum buffer size).*");
            throw (openQuote ? new TransferException("a quote is opened and never closed") : failure)
                    .at("line " + nextLine);
        }
    }

    private static long lineBreaks(String cell) {
        return cell.indexOf('\n') < 0 ? 0 : cell.chars().filter(c -> c == '\n').count();
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
