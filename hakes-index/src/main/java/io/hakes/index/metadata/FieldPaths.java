package io.hakes.index.metadata;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads nested metadata as filters see it: each dotted path has the scalars that it leads to. A list adds no step, so a
 * path goes through all of its elements, and a key with a dot in its own name shares the path that it spells. A null
 * leads nowhere, while an empty object or list makes its path exist with no scalars.
 */
final class FieldPaths {

    private FieldPaths() {}

    /** Returns every path with its scalars. */
    static Map<String, List<Object>> flatten(Map<String, Object> fields) {
        Map<String, List<Object>> paths = new HashMap<>();
        fields.forEach((key, value) -> flatten(key, value, paths));
        return paths;
    }

    /** Returns what {@link #flatten} would have for one path, or null if it does not exist. */
    static @Nullable List<Object> valuesAt(Map<String, Object> fields, String path) {
        List<Object> found = new ArrayList<>();
        follow(fields, path, 0, found);
        List<Object> scalars = new ArrayList<>();
        found.forEach(value -> addScalars(value, scalars));
        return found.isEmpty() ? null : scalars;
    }

    private static void flatten(String path, @Nullable Object value, Map<String, List<Object>> paths) {
        if (value == null) {
            return;
        }
        List<Object> scalars = paths.computeIfAbsent(path, _ -> new ArrayList<>(1));
        switch (value) {
            case List<?> list -> list.forEach(element -> flatten(path, element, paths));
            case Map<?, ?> object -> object.forEach((key, field) -> flatten(path + "." + key, field, paths));
            default -> scalars.add(value);
        }
    }

    /** Adds the values that the rest of the path, from {@code start} on, leads to within a value. */
    private static void follow(@Nullable Object value, String path, int start, List<Object> found) {
        if (value instanceof List<?> list) {
            list.forEach(element -> follow(element, path, start, found));
        } else if (value instanceof Map<?, ?> object) {
            object.forEach((key, field) -> {
                String name = (String) key;
                int end = start + name.length();
                if (field == null || !path.startsWith(name, start)) {
                    return;
                }
                if (end == path.length()) {
                    found.add(field);
                } else if (path.charAt(end) == '.') {
                    follow(field, path, end + 1, found);
                }
            });
        }
    }

    private static void addScalars(@Nullable Object value, List<Object> scalars) {
        if (value instanceof List<?> list) {
            list.forEach(element -> addScalars(element, scalars));
        } else if (value != null && !(value instanceof Map)) {
            scalars.add(value);
        }
    }
}
