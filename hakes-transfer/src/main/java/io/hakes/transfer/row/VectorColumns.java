package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table keeps its vectors: in one column, or spread over numbered ones. If the server {@linkplain
 * Choices#embeds embeds}, the column of the documents stands for them.
 *
 * @param indexes the columns, in the order of the components
 */
public record VectorColumns(List<Integer> indexes, boolean spread) {
    private static final String USUAL = "vectors?|embeddings?|emb|vec";
    private static final Pattern NAME = Pattern.compile("(?i)_?(" + USUAL + "|values)");
    private static final Pattern QUALIFIED_NAME =
            Pattern.compile("(?i:.*[_ .-](" + USUAL + "))|.*[a-z](Vector|Embedding)");
    private static final Pattern NUMBERED = Pattern.compile("[#% ]*(.*?)[_ .\\[-]?(\\d{1,5})]?");
    private static final Pattern PREFIX =
            Pattern.compile(USUAL + "|[vxdef]?|dim(ension)?|feat(ure)?s?|component|values?");

    /** Fewer numbered columns under an unusual name are more likely address1, address2. */
    private static final int CONVINCING_RUN = 8;

    /** Returns null if no column is named like a vector, and refuses to pick among several. */
    public static @Nullable VectorColumns find(List<String> names, Choices choices) {
        if (!choices.embeds()) {
            return stored(names, choices);
        }
        int text = Layout.textColumn(names, choices);
        return text == Layout.NONE ? null : new VectorColumns(List.of(text), false);
    }

    /** Finds the columns that hold the vectors themselves. */
    static @Nullable VectorColumns stored(List<String> names, Choices choices) {
        if (choices.vector() instanceof String wanted) {
            int exact = names.indexOf(wanted);
            VectorColumns column = exact >= 0
                    ? new VectorColumns(List.of(exact), false)
                    : single(names, choices, name -> Choices.same(name, wanted));
            String prefix = wanted.replaceFirst("[_ .\\[-]$", "");
            return column != null ? column : numbered(names, choices, (each, _) -> Choices.same(each, prefix));
        }
        VectorColumns found = single(names, choices, NAME.asMatchPredicate());
        if (found == null) {
            found = numbered(
                    names,
                    choices,
                    (prefix, count) -> count >= (PREFIX.matcher(prefix).matches() ? 2 : CONVINCING_RUN));
        }
        return found != null ? found : single(names, choices, QUALIFIED_NAME.asMatchPredicate());
    }

    /** Picks among the paths of a file's matrices: the only one, "train", or the one that is named like a vector. */
    public static String matrix(List<String> paths, Choices choices) {
        String wanted = requireNonNullElse(choices.vector(), paths.size() == 1 ? paths.getFirst() : "train")
                .replaceFirst("^/", "");
        if (paths.contains(wanted)) {
            return wanted;
        }
        VectorColumns usual = find(paths, choices);
        if (usual == null || usual.spread()) {
            throw missing(paths, choices);
        }
        return paths.get(usual.indexes().getFirst());
    }

    /** Tells whether the last part of a dotted path is named like a vector. */
    static boolean endsInVectorName(String path) {
        return QUALIFIED_NAME.matcher(path).matches();
    }

    /** The complaint when {@link #find} finds nothing. */
    public static TransferException missing(List<String> names, Choices choices) {
        if (choices.embeds()) {
            return new TransferException(
                    choices.text() == null
                            ? "found no text to embed among " + Layout.list(names) + "; name its column with --text"
                            : "there is no column " + quote(choices.text()) + " among " + Layout.list(names));
        }
        return new TransferException(
                choices.vector() == null
                        ? "found no vector among " + Layout.list(names) + "; name its column with --vector"
                        : "there is no column " + quote(choices.vector()) + " among " + Layout.list(names));
    }

    String describe(List<String> names) {
        return quote(names.get(indexes.getFirst())) + (spread ? " to " + quote(names.get(indexes.getLast())) : "");
    }

    private static @Nullable VectorColumns single(List<String> names, Choices choices, Predicate<String> matches) {
        List<Integer> found = IntStream.range(0, names.size())
                .filter(i -> matches.test(names.get(i).strip()) && !choices.skips(names.get(i)))
                .boxed()
                .toList();
        if (found.size() > 1) {
            throw ambiguous(found.stream().map(names::get).toList());
        }
        return found.isEmpty() ? null : new VectorColumns(found, false);
    }

    private static @Nullable VectorColumns numbered(
            List<String> names, Choices choices, BiPredicate<String, Integer> accepts) {
        Map<String, SortedMap<Integer, Integer>> runs = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            Matcher name = NUMBERED.matcher(names.get(i).strip().toLowerCase(Locale.ROOT));
            if (name.matches() && !Layout.isUnnamed(names.get(i)) && !choices.skips(names.get(i))) {
                runs.computeIfAbsent(name.group(1), _ -> new TreeMap<>()).put(Integer.valueOf(name.group(2)), i);
            }
        }
        runs.entrySet()
                .removeIf(run -> run.getValue().firstKey() > 1
                        || !accepts.test(run.getKey(), run.getValue().size()));
        if (runs.size() > 1) {
            throw ambiguous(List.copyOf(runs.keySet()));
        }
        return runs.values().stream().findFirst().map(run -> whole(run, names)).orElse(null);
    }

    private static VectorColumns whole(SortedMap<Integer, Integer> run, List<String> names) {
        VectorColumns columns = new VectorColumns(List.copyOf(run.values()), true);
        for (int number = run.firstKey(); number < run.lastKey(); number++) {
            if (!run.containsKey(number)) {
                throw new TransferException("the columns " + columns.describe(names) + " lack number " + number);
            }
        }
        return columns;
    }

    static TransferException ambiguous(List<String> names) {
        return new TransferException(
                "each of " + Layout.list(names) + " could be the vector; pick one with --vector, and --skip the rest");
    }
}
