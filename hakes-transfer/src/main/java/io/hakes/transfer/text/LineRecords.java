package io.hakes.transfer.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table with no quoting, so that each line is one record. */
final class LineRecords implements TableRecords {
    private final BufferedReader text;
    private final char separator;
    private final boolean escaped;
    private long number;

    /** If {@code escaped}, the cells are in PostgreSQL's text format. Otherwise the spaces around them are dropped. */
    LineRecords(Reader text, char separator, boolean escaped) {
        this.text = new BufferedReader(text);
        this.separator = separator;
        this.escaped = escaped;
    }

    @Override
    public @Nullable Line next() throws IOException {
        for (String line; (line = text.readLine()) != null; ) {
            number++;
            List<String> cells = split(line);
            if (!cells.stream().allMatch(String::isBlank) && !(escaped && line.equals(PostgresText.END_OF_DATA))) {
                return new Line(number, cells);
            }
        }
        return null;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }

    private List<String> split(String line) {
        List<String> cells = new ArrayList<>();
        int start = 0;
        for (int i = 0; i <= line.length(); i++) {
            if (i == line.length() || line.charAt(i) == separator) {
                String cell = line.substring(start, i);
                cells.add(escaped ? PostgresText.unescape(cell) : cell.strip());
                start = i + 1;
            } else if (escaped && line.charAt(i) == '\\' && i + 1 < line.length()) {
                i++;
            }
        }
        return cells;
    }
}
