package io.hakes.index.metadata;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Filters, orderings and facets as they are documented, applied to JSON. It shares no code with the index. */
public final class PlainEvaluator {

    private PlainEvaluator() {}

    /** A slot's id is "p" and its number. */
    static long[] matching(Map<?, ?> filter, List<Map<String, Object>> points, int count) {
        BitSet bits = new BitSet();
        for (int slot = 0; slot < count; slot++) {
            bits.set(slot, matches(filter, "p" + slot, points.get(slot)));
        }
        return Arrays.copyOf(bits.toLongArray(), (count + 63) / 64);
    }

    public static boolean matches(Object filter, String id, Map<String, Object> point) {
        return ((Map<?, ?>) filter).entrySet().stream().allMatch(entry -> {
            Object operand = entry.getValue();
            return switch ((String) entry.getKey()) {
                case "$and" -> ((List<?>) operand).stream().allMatch(part -> matches(part, id, point));
                case "$or" -> ((List<?>) operand).stream().anyMatch(part -> matches(part, id, point));
                case "$not" -> !matches(operand, id, point);
                case "$id" -> satisfies(List.of(id), operand);
                default -> satisfies(reached(point, (String) entry.getKey()), operand);
            };
        });
    }

    /** Returns the ids of the points in the order of a key. */
    public static List<String> ordered(Map<String, Map<String, Object>> points, String key, boolean descending) {
        Comparator<Object> rising = Comparator.comparing(PlainEvaluator::inUtc, PlainEvaluator::compareValues);
        Comparator<Object> values = descending ? rising.reversed() : rising;
        Map<String, Object> first = new HashMap<>();
        points.forEach((id, point) ->
                first.put(id, scalars(reached(point, key)).min(values).orElse(null)));
        return points.keySet().stream()
                .sorted(Comparator.<String, Object>comparing(first::get, Comparator.nullsLast(values))
                        .thenComparing(PlainEvaluator::compareValues))
                .toList();
    }

    /** Returns the most frequent values of a key, each as a list of itself and its count. */
    public static List<List<Object>> facets(Collection<Map<String, Object>> points, String key, int limit) {
        Map<Object, Long> counts = new TreeMap<>(PlainEvaluator::compareValues);
        points.forEach(point -> groupsOf(point, key).forEach(value -> counts.merge(value, 1L, Long::sum)));
        return counts.entrySet().stream()
                .sorted(Map.Entry.<Object, Long>comparingByValue().reversed())
                .limit(limit)
                .map(entry -> List.of(entry.getKey(), entry.getValue()))
                .toList();
    }

    /** Keeps those of the ids, which are closest first, that have room in the group of each of their values. */
    public static List<String> grouped(
            List<String> closest, Function<String, Map<String, Object>> points, String key, int size) {
        Map<Object, Integer> taken = new HashMap<>();
        List<String> kept = new ArrayList<>();
        for (String id : closest) {
            Set<Object> groups = groupsOf(points.apply(id), key);
            if (groups.stream().allMatch(group -> taken.getOrDefault(group, 0) < size)) {
                groups.forEach(group -> taken.merge(group, 1, Integer::sum));
                kept.add(id);
            }
        }
        return kept;
    }

    /** A whole number is a long, however it was written. */
    private static Set<Object> groupsOf(Map<String, Object> point, String key) {
        return scalars(reached(point, key))
                .map(value -> value instanceof Number n && exact(n).compareTo(BigDecimal.valueOf(n.longValue())) == 0
                        ? (Object) n.longValue()
                        : value)
                .collect(Collectors.toSet());
    }

    /** Tries every way of cutting the path at a dot. */
    private static List<Object> reached(Object value, String path) {
        List<Object> found = new ArrayList<>();
        if (value instanceof List<?> list) {
            list.forEach(element -> found.addAll(reached(element, path)));
        } else if (value instanceof Map<?, ?> object) {
            Optional.ofNullable(object.get(path)).ifPresent(found::add);
            for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
                found.addAll(reached(object.get(path.substring(0, dot)), path.substring(dot + 1)));
            }
        }
        return found;
    }

    private static Stream<Object> scalars(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().flatMap(PlainEvaluator::scalars);
        }
        return value instanceof Map ? Stream.empty() : Stream.ofNullable(value);
    }

    private static boolean satisfies(List<Object> stored, Object condition) {
        Map<?, ?> operators = condition instanceof Map<?, ?> map ? map : Map.of("$eq", condition);
        return operators.entrySet().stream()
                .allMatch(entry -> holds(stored, (String) entry.getKey(), entry.getValue()));
    }

    private static boolean holds(List<Object> stored, String operator, Object operand) {
        return switch (operator) {
            case "$exists" -> operand.equals(!stored.isEmpty());
            case "$eq" -> scalars(stored).anyMatch(value -> compareValues(value, operand) == 0);
            case "$gt" -> anyInRange(stored, operand, order -> order > 0);
            case "$gte" -> anyInRange(stored, operand, order -> order >= 0);
            case "$lt" -> anyInRange(stored, operand, order -> order < 0);
            case "$lte" -> anyInRange(stored, operand, order -> order <= 0);
            case "$prefix" ->
                scalars(stored).anyMatch(value -> value instanceof String text && text.startsWith((String) operand));
            case "$in" -> ((List<?>) operand).stream().anyMatch(value -> holds(stored, "$eq", value));
            case "$ne" -> !holds(stored, "$eq", operand);
            case "$nin" -> !holds(stored, "$in", operand);
            default -> throw new AssertionError(operator);
        };
    }

    private static boolean anyInRange(List<Object> stored, Object bound, IntPredicate order) {
        return scalars(stored)
                .filter(value -> kind(value) == kind(bound))
                .anyMatch(value -> order.test(
                        instant(value) instanceof Instant a && instant(bound) instanceof Instant b
                                ? a.compareTo(b)
                                : compareValues(value, bound)));
    }

    private static int compareValues(Object a, Object b) {
        if (kind(a) != kind(b)) {
            return kind(a) - kind(b);
        }
        return switch (a) {
            case Number number -> exact(number).compareTo(exact((Number) b));
            case Boolean flag -> flag.compareTo((Boolean) b);
            default ->
                Arrays.compare(
                        ((String) a).codePoints().toArray(),
                        ((String) b).codePoints().toArray());
        };
    }

    private static int kind(Object value) {
        return value instanceof Boolean ? 0 : value instanceof Number ? 1 : 2;
    }

    /** Among other strings, a date-time stands where its time in UTC would. */
    private static Object inUtc(Object value) {
        return instant(value) instanceof Instant time
                ? time.toString().replaceFirst("(?:(\\.\\d*?)0*)?Z$", "$1")
                : value;
    }

    /** Java would also take a time without seconds, which RFC 3339 does not. */
    private static Instant instant(Object value) {
        if (!(value instanceof String text) || text.length() < 20 || text.charAt(16) != ':') {
            return null;
        }
        try {
            return OffsetDateTime.parse(text.replace(' ', 'T')).toInstant();
        } catch (DateTimeParseException _) {
            return null;
        }
    }

    private static BigDecimal exact(Number number) {
        return number instanceof Double d ? new BigDecimal(d) : BigDecimal.valueOf(number.longValue());
    }
}
