package io.hakes.transfer.row;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves nested fields up to be columns of their own, named by their paths: those that flags name, and the vector if no
 * column has it. A path is like {@code a.b}, {@code a.0.b} or {@code a[0].b}; a list of one element needs no number.
 */
final class NestedFields {
    private static final Pattern INDEX = Pattern.compile("(\\d{1,9})(?:\\.(.+))?");

    private final Choices choices;
    private final List<String> paths;
    private List<String> names = List.of();
    private List<String> nestedPaths = List.of();
    private boolean lacksVector;

    /** Tells a field whose value is null from no field. */
    private record Found(@Nullable Object value) {}

    NestedFields(Choices choices) {
        this.choices = choices;
        paths = Stream.of(choices.id(), choices.vector(), choices.text(), choices.expiry(), choices.tenant())
                .flatMap(name -> isPath(name) ? Stream.ofNullable(name) : Stream.empty())
                .toList();
    }

    static boolean isPath(@Nullable String name) {
        return name != null && (name.contains(".") || name.contains("["));
    }

    Row lift(Row row) {
        if (!row.names().equals(names)) {
            names = row.names();
            nestedPaths = paths.stream()
                    .filter(path -> names.stream().noneMatch(name -> Choices.same(name, path)))
                    .toList();
            lacksVector = !choices.embeds() && choices.vector() == null && VectorColumns.find(names, choices) == null;
        }
        if (nestedPaths.isEmpty() && !lacksVector) {
            return row;
        }
        Map<String, @Nullable Object> object = row.toObject();
        for (String name : names) {
            if (MetadataBuilder.isContainer(name)
                    && JsonValues.asObject(object.get(name)) instanceof Map<?, ?> parsed) {
                object.put(name, parsed);
            }
        }
        nestedPaths.forEach(path -> lift(object, path));
        if (lacksVector) {
            List<String> found = new ArrayList<>();
            object.forEach((name, value) -> findVectors(name, value, found));
            if (found.size() > 1) {
                throw VectorColumns.ambiguous(found);
            }
            found.forEach(path -> lift(object, path));
        }
        return Row.of(object);
    }

    private static void lift(Map<String, @Nullable Object> object, String path) {
        if (take(object, path.replaceAll("\\[(\\d+)]", ".$1")) instanceof Found found) {
            object.put(path, found.value());
        }
    }

    private void findVectors(String path, @Nullable Object value, List<String> found) {
        if (value == null || choices.skips(path)) {
            return;
        }
        if (VectorColumns.endsInVectorName(path)) {
            found.add(path);
        } else if (value instanceof Map<?, ?> object) {
            object.forEach((key, field) -> findVectors(path + "." + key, field, found));
        } else if (value instanceof List<?> list && list.size() == 1) {
            findVectors(path, list.getFirst(), found);
        }
    }

    /** Removes the field, and any object that has nothing else. Returns null if there is no such field. */
    private static @Nullable Found take(@Nullable Object node, String path) {
        return switch (node) {
            case null -> new Found(null);
            case Map<?, ?> object -> takeField(object, path);
            case List<?> list -> takeElement(list, path);
            default -> null;
        };
    }

    private static @Nullable Found takeField(Map<?, ?> object, String path) {
        if (object.containsKey(path)) {
            return new Found(object.remove(path));
        }
        for (Object key : List.copyOf(object.keySet())) {
            String prefix = key + ".";
            if (path.equalsIgnoreCase(key.toString())) {
                return new Found(object.remove(key));
            }
            if (path.regionMatches(true, 0, prefix, 0, prefix.length())
                    && take(object.get(key), path.substring(prefix.length())) instanceof Found found) {
                if (object.get(key) instanceof Map<?, ?> rest && rest.isEmpty()) {
                    object.remove(key);
                }
                return found;
            }
        }
        return null;
    }

    private static @Nullable Found takeElement(List<?> list, String path) {
        Matcher index = INDEX.matcher(path);
        if (!index.matches()) {
            return list.size() == 1 ? take(list.getFirst(), path) : null;
        }
        int at = Integer.parseInt(index.group(1));
        if (at >= list.size()) {
            return new Found(null);
        }
        return index.group(2) instanceof String rest ? take(list.get(at), rest) : new Found(list.remove(at));
    }
}
