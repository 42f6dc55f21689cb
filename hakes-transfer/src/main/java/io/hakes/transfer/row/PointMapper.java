package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one file into points, and holds later rows to the layout of the first. */
public final class PointMapper {

    private static final double LARGEST_EXACT_INTEGER = 0x1p53;

    private final Choices given;
    private final String idPrefix;
    private final @Nullable String fixedTenant;
    private final boolean sparse;
    private final Reporter reporter;
    private final NestedFields nested;
    private Choices choices;
    private @Nullable Layout layout;
    private @Nullable String idName;
    private boolean sawText;
    private boolean sawExpiry;
    private long rows;

    /** {@code fixedTenant} is the tenant of every row, if a flag names one. */
    public PointMapper(
            Choices choices, String idPrefix, @Nullable String fixedTenant, boolean sparse, Reporter reporter) {
        this.fixedTenant = fixedTenant;
        given = choices;
        this.choices = choices;
        nested = new NestedFields(choices);
        this.idPrefix = idPrefix;
        this.sparse = sparse;
        this.reporter = reporter;
    }

    public Point map(Row read) {
        Row row = nested.lift(read);
        Layout columns = layout != null && layout.names().equals(row.names()) ? layout : adopt(row);
        String id = columns.id() == Layout.NONE
                ? Long.toString(rows)
                : identifier("id", row.values().get(columns.id()));
        String tenant = columns.tenant() == Layout.NONE
                ? fixedTenant
                : identifier("tenant", row.values().get(columns.tenant()));
        Object text = columns.text() == Layout.NONE ? null : row.values().get(columns.text());
        MetadataBuilder metadata = new MetadataBuilder(choices);
        columns.rest()
                .forEach(
                        i -> metadata.addColumn(row.names().get(i), row.values().get(i)));
        Object expiry = columns.expiry() == Layout.NONE ? null : row.values().get(columns.expiry());
        if (expiry != null && choices.expiry() == null && !hasMetadataObject(row)) {
            metadata.addColumn(row.names().get(columns.expiry()), expiry);
            expiry = null;
        }
        rows++;
        float[] vector = choices.embeds() ? new float[0] : VectorValues.of(row, columns.vector());
        String document = document(text);
        if (choices.embeds() && (document == null || document.isBlank())) {
            throw new TransferException("the text is empty, so there is nothing to embed");
        }
        return new Point(idPrefix + id, vector, metadata.fields(), document, expiry(expiry), tenant);
    }

    /** Tells whether ids are bare row numbers, which those of any other such file would overwrite. */
    public boolean numbersRows() {
        return idName == null && idPrefix.isEmpty();
    }

    /** Says so if no row had the column that a flag names, which a sparse file shows only at its end. */
    public void finish() {
        if (!sawText && given.text() instanceof String name && !name.isEmpty()) {
            reporter.note("No row has " + quote(name) + ", so no point has a document.");
        }
        if (!sawExpiry && given.expiry() instanceof String name && !name.isEmpty()) {
            reporter.note("No row has " + quote(name) + ", so no point has an expiry time.");
        }
    }

    private Layout adopt(Row row) {
        Layout next = Layout.of(row.names(), choices).withoutIndex(row, choices.id() == null);
        next.require(choices.id(), next.id());
        checkTenants(next);
        String nextId = next.id() == Layout.NONE ? null : row.names().get(next.id());
        if (layout == null) {
            if (!sparse) {
                next.require(choices.text(), next.text());
                next.require(choices.expiry(), next.expiry());
            }
            idName = nextId;
            reporter.note(next.describe() + ".");
        } else if (idName == null && nextId != null) {
            throw new TransferException("this row has the id " + quote(nextId) + ", and those before it have none");
        } else if (idName != null && (nextId == null || !Choices.same(idName, nextId))) {
            throw new TransferException("this row has no " + quote(idName) + ", where those before it have their ids");
        }
        if (next.text() != Layout.NONE) {
            sawText = true;
            choices = choices.withText(row.names().get(next.text()));
        }

        sawExpiry |= next.expiry() != Layout.NONE;
        layout = next;
        return next;
    }

    private void checkTenants(Layout next) {
        next.require(choices.tenant(), next.tenant());
        boolean hasColumn = next.tenant() != Layout.NONE;
        if (hasColumn && fixedTenant != null) {
            String column = quote(next.names().get(next.tenant()));
            throw new TransferException("the file has its own tenants in " + column
                    + "; leave out --tenant, or merge them into one with --skip " + column);
        }
        if (layout != null && hasColumn != (layout.tenant() != Layout.NONE)) {
            throw new TransferException(
                    hasColumn
                            ? "this row has a tenant, and those before it have none"
                            : "this row has no tenant, and those before it have one");
        }
    }

    /** Reads an id or a tenant, as {@code role} says. */
    private static String identifier(String role, @Nullable Object value) {
        return switch (value) {
            case null -> throw new TransferException("the " + role + " is empty");
            case String text when text.isEmpty() -> throw new TransferException("the " + role + " is empty");
            case String text -> text;
            case Row.Numeral number ->
                number.isInteger() ? number.text() : identifier(role, Double.valueOf(number.text()));
            case Long _, Integer _, Short _, Byte _, BigInteger _ -> value.toString();
            case Row.Unsupported unsupported -> throw new TransferException("the " + role + " is " + unsupported);
            // pandas turns a column of integers into floats at the first missing value.
            case Double number
            when number == Math.rint(number) && Math.abs(number) < LARGEST_EXACT_INTEGER ->
                Long.toString(number.longValue());
            default ->
                throw new TransferException("the " + role + " is " + quote(value) + ", not a string or an integer");
        };
    }

    private static @Nullable String document(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case Row.Numeral number when number.text().equals("NaN") -> null;
            case String _, Number _, Boolean _, Row.Numeral _ -> value.toString();
            default ->
                throw new TransferException("the document is " + quote(value)
                        + ", not text; name another column with --text, or none with --text ''");
        };
    }

    private static boolean hasMetadataObject(Row row) {
        return JsonValues.asObject(row.values().get(row.names().indexOf("metadata"))) != null;
    }

    private static @Nullable String expiry(@Nullable Object value) {
        if (value == null) {
            return null;
        }
        if (value instanceof String text && Times.instant(text) instanceof String instant) {
            return instant;
        }
        throw new TransferException("the expiry time is " + quote(value)
                + ", not a date and time with an offset, such as 2030-01-31T12:00:00Z");
    }
}
