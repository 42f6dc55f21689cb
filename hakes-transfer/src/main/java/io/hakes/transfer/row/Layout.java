package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.stream.Collectors.joining;

import io.hakes.transfer.error.TransferException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The role of each column.
 *
 * @param id its index, or {@link #NONE}
 * @param text its index, or {@link #NONE}
 * @param expiry its index, or {@link #NONE}
 * @param tenant its index, or {@link #NONE}
 * @param rest the columns that have no role and are not skipped
 */
public record Layout(
        List<String> names, int id, VectorColumns vector, int text, int expiry, int tenant, List<Integer> rest) {
    public static final int NONE = -1;

    // Best first. Names like doc_id are left out: the chunks of a document share one, and would overwrite each other.
    private static final List<String> ID_NAMES = List.of("id", "_id", "ids", "uuid", "pk", "point_id");
    private static final List<String> TEXT_NAMES = List.of(
            "document",
            "text",
            "content",
            "page_content",
            "documents",
            "texts",
            "contents",
            "chunk_text",
            "passage",
            "sentence",
            "body");
    private static final Pattern PANDAS_INDEX = Pattern.compile("(?i)Unnamed: 0(\\.\\d+)?|__index_level_\\d+__");
    private static final Set<String> EXPORTED =
            Set.of("id", "vector", "metadata", "document", "expiresAt", Point.TENANT);
    private static final String UNNAMED = "Unnamed: ";
    private static final int LISTED = 12;

    public static Layout of(List<String> names, Choices choices) {
        VectorColumns vector = VectorColumns.find(names, choices);
        if (vector == null) {
            throw VectorColumns.missing(names, choices);
        }
        if (choices.embeds() && VectorColumns.stored(names, choices) instanceof VectorColumns stored) {
            throw new TransferException("the file has vectors in " + stored.describe(names)
                    + "; leave them out with --skip, or import them without --embedder");
        }
        Set<Integer> taken = choices.embeds() ? Set.of() : Set.copyOf(vector.indexes());
        List<Integer> rest = IntStream.range(0, names.size())
                .filter(i -> !taken.contains(i) && !choices.skips(names.get(i)))
                .boxed()
                .collect(Collectors.toCollection(ArrayList::new));
        int id = first(names, rest, wanted(choices.id(), ID_NAMES));
        int text = first(names, rest, wanted(choices.text(), TEXT_NAMES));
        int expiry = first(names, rest, wanted(choices.expiry(), isExport(names) ? List.of("expiresAt") : List.of()));
        int tenant = first(names, rest, wanted(choices.tenant(), List.of(Point.TENANT)));
        rest.removeAll(List.of(id, text, expiry, tenant));
        Layout layout = new Layout(names, id, vector, text, expiry, tenant, rest);
        // A path may lead into a cell, which only a row can show.
        if (!NestedFields.isPath(choices.id())) {
            layout.require(choices.id(), id);
        }
        return layout;
    }

    /** Returns the column of the documents, or {@link #NONE}. */
    static int textColumn(List<String> names, Choices choices) {
        List<Integer> kept = IntStream.range(0, names.size())
                .filter(i -> !choices.skips(names.get(i)))
                .boxed()
                .toList();
        return first(names, kept, wanted(choices.text(), TEXT_NAMES));
    }

    /** Tells whether these are the columns that our export writes. In any other table, expiresAt is metadata. */
    private static boolean isExport(List<String> names) {
        return EXPORTED.containsAll(names) && names.containsAll(List.of("id", "vector", "metadata"));
    }

    /** Tells whether a column would be taken for the id, by its usual name or a flag. */
    public static boolean isId(String name, Choices choices) {
        return wanted(choices.id(), ID_NAMES).stream().anyMatch(each -> Choices.same(each, name));
    }

    /** Tells whether a column is named like an id, a document, a vector or the first component of one. */
    public static boolean hasRole(String name, Choices choices) {
        return isId(name, choices)
                || TEXT_NAMES.contains(name.toLowerCase(Locale.ROOT))
                || VectorColumns.endsInVectorName("_" + name)
                || name.matches("\\D*[01]]?");
    }

    /** The name of a column whose header is empty. It is the one that pandas gives. */
    public static String unnamed(int index) {
        return UNNAMED + index;
    }

    public static boolean isUnnamed(String name) {
        return name.startsWith(UNNAMED);
    }

    /** Drops a pandas index that only counts rows. One of labels is the id, if one is still wanted. */
    Layout withoutIndex(Row first, boolean mayBeId) {
        int newId = id;
        List<Integer> kept = new ArrayList<>();
        for (int column : rest) {
            boolean index = PANDAS_INDEX.matcher(names.get(column)).matches();
            Object value = first.values().get(column);
            if (index && value instanceof String && newId == NONE && mayBeId) {
                newId = column;
            } else if (!index || value instanceof String) {
                kept.add(column);
            }
        }
        return new Layout(names, newId, vector, text, expiry, tenant, kept);
    }

    void require(@Nullable String wanted, int found) {
        if (wanted != null && !wanted.isEmpty() && found == NONE) {
            throw new TransferException("there is no column " + quote(wanted) + " among " + list(names));
        }
    }

    String describe() {
        return (id == NONE ? "Ids count from 0" : "Ids from " + quote(names.get(id)))
                + "; vectors from " + (vector.indexes().contains(text) ? "the embedder" : vector.describe(names))
                + (text == NONE ? "" : "; documents from " + quote(names.get(text)))
                + (expiry == NONE ? "" : "; expiry times from " + quote(names.get(expiry)))
                + (tenant == NONE ? "" : "; tenants from " + quote(names.get(tenant)))
                + (rest.isEmpty()
                        ? ""
                        : "; metadata from "
                                + list(rest.stream().map(names::get).toList()));
    }

    public static String list(List<String> names) {
        return names.stream().limit(LISTED).map(TransferException::quote).collect(joining(", "))
                + (names.size() > LISTED ? " and " + (names.size() - LISTED) + " more" : "");
    }

    private static List<String> wanted(@Nullable String chosen, List<String> usual) {
        return chosen == null ? usual : chosen.isEmpty() ? List.of() : List.of(chosen);
    }

    /** Of two columns that differ only in case, the one spelt as wanted wins. */
    private static int first(List<String> names, List<Integer> free, List<String> wanted) {
        return wanted.stream()
                .flatMap(name -> free.stream()
                        .filter(i -> Choices.same(names.get(i), name))
                        .sorted(Comparator.comparing(i -> !names.get(i).equals(name))))
                .findFirst()
                .orElse(NONE);
    }
}
