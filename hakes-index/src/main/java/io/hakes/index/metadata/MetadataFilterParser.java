package io.hakes.index.metadata;

import io.hakes.index.metadata.MetadataFilter.Comparison;
import io.hakes.index.metadata.Values.Invalid;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns the JSON form of one filter into its tree. Used once, by one thread. */
final class MetadataFilterParser {
    /** No configuration goes deeper, so that whatever walks a filter may recurse. */
    static final int DEPTH_CEILING = 128;

    /** Each takes a bit for every row of the table while the filter is evaluated. */
    private static final int MAX_TEXT_CONDITIONS = 32;

    private final int maxDepth;
    private int textConditions;

    /** The keys and list indexes that lead to the value in hand. A failure leaves it as it was at the fault. */
    private final Deque<Object> path = new ArrayDeque<>();

    MetadataFilterParser(int maxDepth) {
        this.maxDepth = Math.min(maxDepth, DEPTH_CEILING);
    }

    MetadataFilter parse(Object json) {
        try {
            return filter(json, 1);
        } catch (Invalid e) {
            StringBuilder where = new StringBuilder("filter");
            for (Object step : path) {
                where.append(step instanceof Integer ? "[" + step + "]" : "." + Values.printable(step));
            }
            throw new IllegalArgumentException(where + ": " + e.getMessage(), e);
        }
    }

    private MetadataFilter filter(@Nullable Object json, int depth) {
        if (depth > maxDepth) {
            throw new Invalid("nested past the depth limit of " + maxDepth);
        }
        if (!(json instanceof Map<?, ?> object)) {
            throw new Invalid("expected a filter object, not " + Values.describe(json));
        }
        return allEntries(object, (name, operand) -> switch (name) {
            case "$and" -> new MetadataFilter.And(filters(operand, depth + 1));
            case "$or" -> new MetadataFilter.Or(filters(operand, depth + 1));
            case "$not" -> new MetadataFilter.Not(filter(operand, depth + 1));
            case "$text" -> words(operand);
            case "$id" -> operators(operand, this::idCondition);
            default -> field(name, operand);
        });
    }

    private List<MetadataFilter> filters(@Nullable Object json, int depth) {
        List<MetadataFilter> parts = elements(json, part -> filter(part, depth));
        if (parts.isEmpty()) {
            throw new Invalid("an empty list is not allowed; give at least one filter");
        }
        return parts;
    }

    private MetadataFilter field(String name, @Nullable Object json) {
        if (name.startsWith("$")) {
            throw new Invalid("unknown operator; expected a metadata key, $id, $text, $and, $or or $not");
        }
        String key = Values.key(name);
        return operators(json, (operator, operand) -> condition(key, operator, operand));
    }

    /** A plain value is short for {@code $eq}. */
    private MetadataFilter operators(
            @Nullable Object json, BiFunction<String, @Nullable Object, MetadataFilter> condition) {
        if (!(json instanceof Map<?, ?> operators)) {
            return condition.apply("$eq", json);
        }
        if (operators.isEmpty()) {
            throw new Invalid("an empty operator object is not allowed; give a value or an operator such as $eq");
        }
        return allEntries(operators, condition);
    }

    private MetadataFilter condition(String key, String operator, @Nullable Object operand) {
        return switch (operator) {
            case "$eq" -> equalTo(key, operand);
            case "$ne" -> new MetadataFilter.Not(equalTo(key, operand));
            case "$in" -> oneOf(key, operand);
            case "$nin" -> new MetadataFilter.Not(oneOf(key, operand));
            case "$gt" -> new MetadataFilter.Range(key, Comparison.GT, present(operand));
            case "$gte" -> new MetadataFilter.Range(key, Comparison.GTE, present(operand));
            case "$lt" -> new MetadataFilter.Range(key, Comparison.LT, present(operand));
            case "$lte" -> new MetadataFilter.Range(key, Comparison.LTE, present(operand));
            case "$exists" -> exists(key, operand);
            case "$prefix" -> new MetadataFilter.Prefix(key, text(operand));
            case "$id", "$text", "$and", "$or", "$not" ->
                throw new Invalid(operator + " goes in the place of a key, not under one");
            default ->
                throw new Invalid(
                        "unknown operator; expected $eq, $ne, $gt, $gte, $lt, $lte, $in, $nin, $prefix or $exists"
                                + (operator.startsWith("$")
                                        ? ""
                                        : ". To reach into an object, write the key as "
                                                + Values.printable(key + "." + operator)));
        };
    }

    private MetadataFilter idCondition(String operator, @Nullable Object operand) {
        return switch (operator) {
            case "$eq" -> new MetadataFilter.IdIn(List.of(id(operand)));
            case "$ne" -> new MetadataFilter.Not(idCondition("$eq", operand));
            case "$in" -> new MetadataFilter.IdIn(elements(operand, MetadataFilterParser::id));
            case "$nin" -> new MetadataFilter.Not(idCondition("$in", operand));
            case "$prefix" -> new MetadataFilter.IdPrefix(text(operand));
            default -> throw new Invalid("unknown operator for an id; expected $eq, $ne, $in, $nin or $prefix");
        };
    }

    private MetadataFilter words(@Nullable Object operand) {
        if (text(operand).isBlank()) {
            throw new Invalid("expected some words, not an empty text");
        }
        if (++textConditions > MAX_TEXT_CONDITIONS) {
            throw new Invalid("a filter may have at most " + MAX_TEXT_CONDITIONS + " of these");
        }
        return new MetadataFilter.Text(text(operand));
    }

    /** An integer stands for its digits, as it does wherever an id is given. */
    private static String id(@Nullable Object operand) {
        return switch (operand) {
            case String text -> Values.wellFormed(text);
            case Integer _, Long _, BigInteger _ -> String.valueOf(operand);
            case null, default ->
                throw new Invalid("expected an id, which is a string or an integer, not " + Values.describe(operand));
        };
    }

    private static String text(@Nullable Object operand) {
        if (!(operand instanceof String text)) {
            throw new Invalid("expected a string, not " + Values.describe(operand));
        }
        return text;
    }

    private static MetadataFilter equalTo(String key, @Nullable Object operand) {
        if (operand instanceof List) {
            throw new Invalid("expected a single value, not a list; $in and $nin take lists");
        }
        return new MetadataFilter.In(key, List.of(present(operand)));
    }

    private MetadataFilter oneOf(String key, @Nullable Object operand) {
        return new MetadataFilter.In(key, elements(operand, element -> Values.scalar(present(element))));
    }

    private static MetadataFilter exists(String key, @Nullable Object operand) {
        if (!(operand instanceof Boolean wanted)) {
            throw new Invalid("expected true or false, not " + Values.describe(operand));
        }
        return wanted ? new MetadataFilter.Exists(key) : new MetadataFilter.Not(new MetadataFilter.Exists(key));
    }

    /** A null is more often a caller's unset variable than a question, and this filter may be about to delete. */
    private static Object present(@Nullable Object operand) {
        if (operand == null) {
            throw new Invalid("null is not a value; use $exists to ask whether a key is absent");
        }
        return operand;
    }

    private MetadataFilter allEntries(Map<?, ?> object, BiFunction<String, @Nullable Object, MetadataFilter> parser) {
        List<MetadataFilter> parts = new ArrayList<>();
        for (Map.Entry<?, ?> entry : object.entrySet()) {
            if (!(entry.getKey() instanceof String name)) {
                throw new Invalid("a key must be a string, not " + Values.describe(entry.getKey()));
            }
            path.addLast(name);
            parts.add(parser.apply(name, entry.getValue()));
            path.removeLast();
        }
        return parts.size() == 1 ? parts.getFirst() : new MetadataFilter.And(parts);
    }

    private <T> List<T> elements(@Nullable Object json, Function<@Nullable Object, T> parser) {
        if (!(json instanceof List<?> list)) {
            throw new Invalid("expected a list, not " + Values.describe(json));
        }
        List<T> parsed = new ArrayList<>(list.size());
        for (Object element : list) {
            path.addLast(parsed.size());
            parsed.add(parser.apply(element));
            path.removeLast();
        }
        return parsed;
    }
}
