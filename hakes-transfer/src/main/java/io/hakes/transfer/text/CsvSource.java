package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.file.TextReader;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A delimited table. It is read three times: for its dialect, for its columns' types, and for its rows. */
public final class CsvSource implements RowSource {
    /** How a spreadsheet shows a long number. Many ids share one such form, and would overwrite each other. */
    private static final Pattern ROUNDED_ID = Pattern.compile("\\d[.,]\\d+E\\+\\d\\d");

    /** How pandas writes integers once their column has had a missing value. It counts only if all ids look so. */
    private static final Pattern FLOAT_ID = Pattern.compile("-?(0|[1-9]\\d{0,14})[.,]0");

    /** How numpy.savetxt writes any number by default. This too counts only if all ids are whole numbers. */
    private static final Pattern SAVETXT_ID = Pattern.compile("-?\\d\\.\\d{18}e\\+(0\\d|1[0-4])");

    private final CsvHeader header;
    private final Dialect dialect;
    private final List<Function<String, @Nullable Object>> readers;
    private final TableRecords records;
    private String place = "line 1";

    public CsvSource(Input input, Charset unmarked, Choices choices, TableOptions options) throws IOException {
        TableRecords.Opener file =
                (separator, as) -> TableRecords.of(TextReader.open(input, "Checking", unmarked), separator, as);
        header = CsvHeader.find(file, choices, options);
        if (header.line() == 0 && !header.isNumbered() && options.columns().isEmpty()) {
            input.reporter()
                    .note("There is no header, so the columns are taken for " + Layout.list(header.names())
                            + "; --columns names them otherwise.");
        }
        Layout layout = Layout.of(header.names(), choices);
        dialect = options.dialect() instanceof Dialect given
                ? given
                : DialectSurvey.of(
                        file,
                        header,
                        choices.embeds()
                                ? Layout.NONE
                                : layout.vector().indexes().getFirst());
        if (options.dialect() == null && dialect != Dialect.CSV) {
            input.reporter()
                    .note("Reading "
                            + (dialect == Dialect.POSTGRES ? "PostgreSQL's text format" : "quotes as plain characters")
                            + "; --dialect says otherwise.");
        }
        try (TableRecords first = file.open(header.separator(), dialect)) {
            readers = survey(first, layout, choices, options.decimal(), input.reporter());
        }
        records = TableRecords.of(TextReader.open(input, Input.IMPORTING, unmarked), header.separator(), dialect);
    }

    @Override
    public @Nullable Row next() throws IOException {
        TableRecords.Line line = nextRow(records, header);
        if (line == null) {
            return null;
        }
        place = line.place();
        List<String> cells = header.cellsOf(line);
        List<@Nullable Object> values = new ArrayList<>(cells.size());
        for (int i = 0; i < cells.size(); i++) {
            values.add(readers.get(i).apply(cells.get(i)));
        }
        return new Row(header.names(), values);
    }

    @Override
    public String place() {
        return place;
    }

    @Override
    public void close() throws IOException {
        records.close();
    }

    private static TableRecords.@Nullable Line nextRow(TableRecords records, CsvHeader header) throws IOException {
        TableRecords.Line line = records.next();
        while (line != null && !header.isRow(line)) {
            line = records.next();
        }
        return line;
    }

    private List<Function<String, @Nullable Object>> survey(
            TableRecords lines, Layout layout, Choices choices, @Nullable Notation decimal, Reporter reporter)
            throws IOException {
        Map<Integer, ColumnSurvey> columns = new LinkedHashMap<>();
        layout.rest().stream()
                .filter(i -> !choices.keepsAsText(header.names().get(i)))
                .forEach(i -> columns.put(i, new ColumnSurvey(header.names().get(i), decimal, dialect)));
        List<Integer> spread = layout.vector().spread() ? layout.vector().indexes() : List.of();
        // The components count as one column, and only until one of them shows the notation.
        ColumnSurvey components =
                new ColumnSurvey(header.names().get(layout.vector().indexes().getFirst()), decimal, dialect);
        BareTable bare = new BareTable();
        // Tenants are spelled as ids are. These are the columns of either that have had only integers written as
        // floats.
        List<Integer> floatIds = new ArrayList<>(List.of(layout.id(), layout.tenant()));
        floatIds.removeIf(column -> column == Layout.NONE);
        for (TableRecords.Line line; (line = nextRow(lines, header)) != null; ) {
            List<String> cells = header.cellsOf(line);
            long number = line.number();
            floatIds.removeIf(column -> wholeNumber(cells.get(column)) == null);
            columns.forEach((i, column) -> column.see(number, cells.get(i)));
            for (int i = 0; i < spread.size() && components.proven() == null; i++) {
                String cell = cells.get(spread.get(i));
                if (Notation.POINT.parse(cell) != null || Notation.COMMA.parse(cell) != null) {
                    components.see(number, cell);
                }
            }
            if (header.isNumbered()) {
                bare.see(cells);
            }
        }
        bare.check();

        Notation ofFile =
                components.proven() != null ? components.proven() : agreed(columns.values(), header.separator());
        List<Function<String, @Nullable Object>> readers = new ArrayList<>();
        header.names().forEach(_ -> readers.add(ColumnSurvey.text(dialect == Dialect.POSTGRES)));
        Notation ofVectors = components.notation(ofFile, header.separator());
        spread.forEach(i -> readers.set(i, ofVectors::component));
        columns.forEach((i, column) -> readers.set(i, column.reader(ofFile, header.separator(), reporter)));
        if (layout.id() != Layout.NONE) {
            readers.set(layout.id(), cell -> identifier("id", cell));
        }
        if (layout.tenant() != Layout.NONE) {
            readers.set(layout.tenant(), cell -> identifier("tenant", cell));
        }
        floatIds.forEach(column -> readers.set(column, CsvSource::wholeNumber));
        return readers;
    }

    /** Returns the digits of an integer that was written as a float, or null for any other cell. */
    private static @Nullable String wholeNumber(String cell) {
        if (SAVETXT_ID.matcher(cell).matches()) {
            double number = Double.parseDouble(cell);
            return number == Math.rint(number) ? Long.toString((long) number) : null;
        }
        return FLOAT_ID.matcher(cell).matches() ? cell.substring(0, cell.length() - 2) : null;
    }

    private static @Nullable String identifier(String role, String cell) {
        if (ROUNDED_ID.matcher(cell).matches()) {
            throw new TransferException(
                    "the " + role + " " + quote(cell) + " was rounded by a spreadsheet; save that column as text");
        }
        return cell.equals(PostgresText.NULL) ? null : cell;
    }

    /** Where commas separate cells, a quoted "1,2" proves nothing: it may be a list. */
    private static @Nullable Notation agreed(Collection<ColumnSurvey> columns, char separator) {
        List<Notation> proven = columns.stream()
                .flatMap(column -> Stream.ofNullable(column.proven()))
                .distinct()
                .toList();
        return proven.size() == 1 && (separator != ',' || proven.contains(Notation.POINT)) ? proven.getFirst() : null;
    }

    /** Without a header every column is a component, which would be wrong if the first held ids. */
    private static final class BareTable {
        private boolean firstIsWhole = true;
        private boolean secondIsWhole = true;

        void see(List<String> cells) {
            firstIsWhole = firstIsWhole && new Row.Numeral(cells.get(0)).isInteger();
            secondIsWhole = secondIsWhole && new Row.Numeral(cells.get(1)).isInteger();
        }

        void check() {
            if (firstIsWhole && !secondIsWhole) {
                throw new TransferException(
                        "line 1",
                        "there is no header, and the first column could be ids or part of the vector; "
                                + "add a header such as id,v0,v1");
            }
        }
    }
}
