package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.JsonValues;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.Times;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Learns a column's type from all of its cells, so that "12" is text in a column that also has "12a". */
final class ColumnSurvey {
    /** Missing values among numbers, booleans or lists. Among text they are text: NA is also a country. */
    private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "\\n");

    private final String name;
    private final Set<Notation> notations;
    private final boolean postgres;
    private boolean arrays;
    private boolean numberArrays = true;
    private boolean sawElement;
    private boolean booleans = true;
    private boolean lists = true;
    private boolean instants = true;
    private long values;
    private long numbers;
    private @Nullable Example twoReadings;
    private @Nullable Example withComma;
    private @Nullable Example notNumber;

    private @Nullable Example respelled;

    private record Example(long line, String cell) {}

    /** {@code chosen} is the notation that the user named. */
    ColumnSurvey(String name, @Nullable Notation chosen, Dialect dialect) {
        postgres = dialect == Dialect.POSTGRES;
        arrays = postgres;
        this.name = name;
        notations = chosen == null ? EnumSet.allOf(Notation.class) : EnumSet.of(chosen);
    }

    void see(long line, String cell) {
        if (isMissing(cell)) {
            return;
        }
        values++;
        booleans = booleans && bool(cell) != null;
        if (arrays) {
            seeArray(PostgresText.array(cell));
        }
        lists = lists
                && JsonValues.parse(cell) instanceof List<?> list
                && list.stream().allMatch(ColumnSurvey::isScalar);
        instants = instants && Times.instant(cell) != null;
        Number point = Notation.POINT.parse(cell);
        Number comma = Notation.COMMA.parse(cell);
        numbers += point != null || comma != null ? 1 : 0;
        notations.removeIf(notation -> (notation == Notation.POINT ? point : comma) == null);
        if (notations.isEmpty() && notNumber == null) {
            notNumber = new Example(line, cell);
        }
        if (point != null && comma != null && !point.equals(comma) && twoReadings == null) {
            twoReadings = new Example(line, cell);
        }
        if (respelled == null && (instants ? !cell.equals(Times.instant(cell)) : isRespelled(cell, point, comma))) {
            respelled = new Example(line, cell);
        }
        if (cell.contains(",") && withComma == null) {
            withComma = new Example(line, cell);
        }
    }

    /** Returns the one notation that fits every cell, if only one does. */
    @Nullable
    Notation proven() {
        return notations.size() == 1 ? notations.iterator().next() : null;
    }

    /** Returns the notation of a column of numbers, given the file's, which is null if that is unknown. */
    Notation notation(@Nullable Notation ofFile, char separator) {
        Notation proven = proven();
        if (proven == Notation.COMMA && separator == ',' && ofFile != Notation.COMMA) {
            throw ambiguous(requireNonNullElse(withComma, new Example(1, "")), "a number or text");
        }
        if (proven != null || twoReadings == null) {
            return requireNonNullElse(proven, Notation.POINT);
        }
        if (ofFile == null && (separator == ';' || withComma != null)) {
            throw ambiguous(twoReadings, "thousands or a fraction");
        }
        return requireNonNullElse(ofFile, Notation.POINT);
    }

    /** Returns what turns a cell into its value. */
    Function<String, @Nullable Object> reader(@Nullable Notation ofFile, char separator, Reporter reporter) {
        if (values > 0 && booleans) {
            return this::bool;
        }
        if (arrays && sawElement) {
            return this::array;
        }
        if (values > 0 && lists) {
            return JsonValues::parse;
        }
        if (values > 0 && (instants || notNumber == null)) {
            Function<String, @Nullable Object> reader = instants ? Times::instant : notation(ofFile, separator)::parse;
            if (respelled != null) {
                reporter.note("Column " + quote(name) + " is imported as " + (instants ? "times" : "numbers") + ", so "
                        + quote(respelled.cell) + " on line " + respelled.line + " becomes "
                        + reader.apply(respelled.cell)
                        + "; --as-text " + quote(name) + " keeps the spelling.");
            }
            return reader;
        }
        if (notNumber != null && 2 * numbers >= values) {
            reporter.note("Column " + quote(name) + " is imported as text, because line " + notNumber.line + " has "
                    + quote(notNumber.cell) + ".");
        }
        // A separator at the end of every line makes a column with no name, whose empty cells are no values.
        return Layout.isUnnamed(name)
                ? cell -> cell.isEmpty() ? null : text(postgres).apply(cell)
                : text(postgres);
    }

    /** PostgreSQL tells an empty text from a missing one. */
    static Function<String, @Nullable Object> text(boolean postgres) {
        String missing = postgres ? PostgresText.NULL : "";
        return cell -> cell.equals(missing) ? null : cell;
    }

    private @Nullable Boolean bool(String cell) {
        return switch (cell.toLowerCase(Locale.ROOT)) {
            case "true", "false" -> Boolean.valueOf(cell);
            case "t", "f" -> (postgres && Character.isLowerCase(cell.charAt(0))) ? cell.equals("t") : null;
            default -> null;
        };
    }

    private void seeArray(@Nullable List<@Nullable String> elements) {
        arrays = elements != null;
        if (elements != null) {
            sawElement |= !elements.isEmpty();
            numberArrays &= elements.stream()
                    .allMatch(each -> each == null || (!each.contains(",") && Notation.POINT.parse(each) != null));
        }
    }

    private @Nullable Object array(String cell) {
        List<@Nullable String> elements = PostgresText.array(cell);
        if (elements == null || !numberArrays) {
            return elements;
        }
        List<@Nullable Object> parsed = new ArrayList<>();
        elements.forEach(each -> parsed.add(each == null ? null : Notation.POINT.parse(each)));
        return parsed;
    }

    /** Tells whether a cell has an exponent, zeros or marks that its number does not keep. 2.0 and 0,5 have none. */
    private static boolean isRespelled(String cell, @Nullable Number point, @Nullable Number comma) {
        return (point != null || comma != null) && !spells(cell, point) && !spells(cell.replace(',', '.'), comma);
    }

    private static boolean spells(String cell, @Nullable Number number) {
        return number != null
                && (cell.equals(number.toString())
                        || cell.equals(new BigDecimal(number.toString())
                                .stripTrailingZeros()
                                .toPlainString()));
    }

    private boolean isMissing(String cell) {
        if (postgres) {
            return cell.equals(PostgresText.NULL) || cell.equals("NaN");
        }
        return cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT));
    }

    private static boolean isScalar(@Nullable Object value) {
        return value instanceof String || value instanceof Boolean || value instanceof Row.Numeral;
    }

    private TransferException ambiguous(Example example, String readings) {
        return new TransferException(
                "line " + example.line,
                quote(example.cell) + " in column " + quote(name) + " could be " + readings
                        + "; say how the file writes numbers, with --decimal point or --decimal comma");
    }
}
