package io.hakes.transfer.text;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.JsonValues;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.VectorColumns;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/**
 * How a JSON file holds its table. A file that is one object may be one row, or the whole table in several ways.
 *
 * @param field the key of the vectors' column, or of the list of rows; empty for the other kinds
 */
record JsonLayout(Kind kind, String field) {
    /** Room for the longest vector spread over columns. */
    private static final int KEYS_SAMPLED = 20_000;

    private static final int INNER_KEYS_SAMPLED = 64;
    private static final int ELEMENTS_SAMPLED = 2;

    /** With more keys than this, each a list of numbers, "vector" is a word among words and not a column. */
    private static final int MANY_KEYS = 8;

    private static final JsonLayout ROWS = new JsonLayout(Kind.ROWS, "");

    enum Kind {
        /** Rows one after another, or in a list. */
        ROWS,
        /** {@code {"id": {"0": "a"}, "vector": {"0": [1, 2]}}}, pandas' default, or with lists, as Chroma gives. */
        COLUMNS,
        /** {@code {"a": [1, 2]}} or {@code {"a": {"vector": [1, 2]}}}. */
        BY_ID,
        /** {@code {"columns": ["vector"], "index": [0], "data": [[[1, 2]]]}}. */
        SPLIT,
        /** {@code {"data": [{"vector": [1, 2]}]}}. */
        WRAPPED
    }

    /** Reads as far as the end of the first value, keeps only the start of each part, and closes the text. */
    static JsonLayout of(Reader text, Choices choices) {
        try (JsonParser parser = JsonValues.parser(text)) {
            return parser.nextToken() == JsonToken.START_OBJECT
                            && sample(parser, KEYS_SAMPLED) instanceof Map<?, ?> object
                            && parser.nextToken() == null
                            && !object.isEmpty()
                    ? ofObject(object, choices)
                    : ROWS;
        } catch (JacksonException | TransferException _) {
            // Reading the rows finds the same fault, and knows its line.
            return ROWS;
        }
    }

    private static JsonLayout ofObject(Map<?, ?> object, Choices choices) {
        List<String> keys = keys(object);
        boolean numberLists = object.values().stream()
                .allMatch(value -> value instanceof List<?> && first(value) instanceof Row.Numeral);
        String id = keys.stream()
                .filter(key -> Layout.isId(key, choices))
                .findFirst()
                .orElse(null);
        boolean spreadBesideIds = id != null
                && 2 * keys.stream().filter(key -> key.matches(".*\\d")).count() > keys.size();
        if (numberLists && keys.size() > MANY_KEYS && !spreadBesideIds) {
            return new JsonLayout(Kind.BY_ID, "");
        }
        if (object.get("columns") instanceof List
                && object.get("data") instanceof List
                && Set.of("columns", "index", "data").containsAll(keys)) {
            return new JsonLayout(Kind.SPLIT, "");
        }
        boolean objects = object.values().stream().allMatch(Map.class::isInstance);
        // Numbers as keys are as often ids as the names of a vector's columns, so what they hold decides.
        VectorColumns vector = keys.stream().allMatch(Notation::isNumber) ? null : VectorColumns.find(keys, choices);
        if (vector != null) {
            String name = keys.get(vector.indexes().getFirst());
            Object column = object.get(name);
            if (vector.spread() && numberLists && id == null) {
                return new JsonLayout(Kind.BY_ID, "");
            }
            if (vector.spread() && objects && isRow(column, choices)) {
                return new JsonLayout(Kind.BY_ID, "");
            }
            boolean ofLists = column instanceof List<?> list
                    && (vector.spread() || choices.embeds() || first(list) instanceof List)
                    && (list.size() > 1 || object.get(id) instanceof List);
            // Ids under the vectors' keys show a table even if another column is uneven, which reading it reports.
            boolean ofObjects = objects
                    && !keys(column).contains("values")
                    && (object.values().stream().allMatch(value -> keys(value).equals(keys(column)))
                            || !Collections.disjoint(keys(object.get(id)), keys(column)));
            if (ofLists || ofObjects || !isRow(first(column), choices)) {
                return ofLists || ofObjects ? new JsonLayout(Kind.COLUMNS, name) : ROWS;
            }
        }
        if (id != null) {
            return ROWS;
        }
        if (numberLists || (objects && isRow(first(object), choices))) {
            return new JsonLayout(Kind.BY_ID, "");
        }
        if (objects && keys.getFirst().equals("0")) {
            return new JsonLayout(Kind.COLUMNS, "0");
        }
        List<String> lists = keys.stream()
                .filter(key -> object.get(key) instanceof List<?> list && isRow(first(list), choices))
                .toList();
        return lists.size() == 1 ? new JsonLayout(Kind.WRAPPED, lists.getFirst()) : ROWS;
    }

    /** Tells whether a value is an object that has a vector, under a name and not under mere numbers. */
    private static boolean isRow(@Nullable Object value, Choices choices) {
        List<String> names =
                keys(value).stream().filter(key -> !Notation.isNumber(key)).toList();
        return VectorColumns.find(names, choices) != null
                || ((choices.embeds() ? choices.text() : choices.vector()) instanceof String path
                        && names.stream().anyMatch(name -> path.startsWith(name + ".")));
    }

    private static List<String> keys(@Nullable Object value) {
        return value instanceof Map<?, ?> object
                ? object.keySet().stream().map(String::valueOf).toList()
                : List.of();
    }

    private static @Nullable Object first(@Nullable Object value) {
        Collection<?> parts =
                value instanceof Map<?, ?> object ? object.values() : value instanceof List<?> list ? list : List.of();
        return parts.isEmpty() ? null : parts.iterator().next();
    }

    private static @Nullable Object sample(JsonParser parser, int keys) {
        if (!parser.currentToken().isStructStart()) {
            return JsonValues.read(parser);
        }
        boolean isList = parser.currentToken() == JsonToken.START_ARRAY;
        Map<String, @Nullable Object> parts = new LinkedHashMap<>();
        while (!parser.nextToken().isStructEnd()) {
            String key = isList ? Integer.toString(parts.size()) : parser.currentName();
            if (!isList) {
                parser.nextToken();
            }
            if (parts.size() < (isList ? ELEMENTS_SAMPLED : keys)) {
                parts.put(key, sample(parser, INNER_KEYS_SAMPLED));
            } else {
                parser.skipChildren();
            }
        }
        return isList ? new ArrayList<>(parts.values()) : parts;
    }
}
