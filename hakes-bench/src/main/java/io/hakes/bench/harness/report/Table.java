package io.hakes.bench.harness.report;

import java.util.ArrayList;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A Markdown table whose columns also line up in a terminal. */
public final class Table {
    private final String title;
    private final List<List<String>> rows = new ArrayList<>();

    /** Makes a table whose first column has labels, under the heading {@code corner}. */
    public Table(String title, String corner, Stream<String> headings) {
        this.title = title;
        row(corner, headings);
    }

    public Table(String title, String... headings) {
        this.title = title;
        row(headings);
    }

    @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency of its own
    public static String cell(String format, Object... values) {
        return new Formatter(Locale.ROOT).format(format, values).toString();
    }

    /** Cells that are missing at the end are empty. */
    public void row(String... cells) {
        rows.add(List.of(cells));
    }

    /** Adds a row with a label in the first column. */
    public void row(String label, Stream<String> cells) {
        rows.add(Stream.concat(Stream.of(label), cells).toList());
    }

    public void print() {
        System.out.println(this);
    }

    /** Returns an empty string if there are no rows. */
    @Override
    public String toString() {
        if (rows.size() == 1) {
            return "";
        }
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> at(row, column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        List<List<String>> lines = new ArrayList<>(rows);
        lines.add(1, IntStream.of(widths).mapToObj("-"::repeat).toList());
        return lines.stream().map(row -> line(row, widths)).collect(Collectors.joining("", "\n" + title + "\n\n", ""));
    }

    private static String line(List<String> row, int[] widths) {
        return IntStream.range(0, widths.length)
                .mapToObj(column -> at(row, column)
                        + " ".repeat(widths[column] - at(row, column).length()))
                .collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    private static String at(List<String> row, int column) {
        return column < row.size() ? row.get(column) : "";
    }
}
