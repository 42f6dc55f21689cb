package io.hakes.client;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A condition on metadata or on ids. Each call takes all that is to its left as one operand, so
 * {@code a.or(b).and(c)} means "(a or b) and c".
 *
 * <pre>{@code where("lang").in("en", "de").and(where("year").gte(2020))}</pre>
 */
public final class Filter {
    private final String head;
    private final Object operand;

    /** A filter is always a JSON object of one entry, whose key is a metadata key or starts with $. */
    private Filter(String head, Object operand) {
        this.head = head;
        this.operand = operand;
    }

    /** Starts a condition on one key of the metadata, or on a path into it such as {@code loc.lines.from}. */
    public static Key where(String key) {
        if (key.isEmpty() || key.startsWith("$")) {
            throw new IllegalArgumentException("'" + key + "' is not a metadata key: it is empty or starts with $");
        }
        return new Key(key);
    }

    /** Starts a condition on the point's own id. */
    public static Id whereId() {
        return new Id();
    }

    /** Matches the points whose document has all of these words. The collection needs a keyword index. */
    public static Filter hasWords(String words) {
        return new Filter("$text", requireNonNull(words, "words"));
    }

    public static Filter not(Filter filter) {
        return new Filter("$not", filter.json());
    }

    public Filter and(Filter other) {
        return join("$and", other);
    }

    public Filter or(Filter other) {
        return join("$or", other);
    }

    /** Returns the filter as the REST API takes it. */
    @Override
    public String toString() {
        return new String(Json.write(json()), StandardCharsets.UTF_8);
    }

    Map<String, Object> json() {
        return Map.of(head, operand);
    }

    /** A chain of one operator stays one list, since the server limits how deep a filter nests. */
    private Filter join(String operator, Filter other) {
        return new Filter(
                operator,
                Stream.concat(operandsOf(operator), other.operandsOf(operator)).toList());
    }

    private Stream<?> operandsOf(String operator) {
        return head.equals(operator) ? ((List<?>) operand).stream() : Stream.of(json());
    }

    /** A key that waits for its comparison. A stored list matches if any of its elements does. */
    public static final class Key {
        private final String name;

        private Key(String name) {
            this.name = name;
        }

        public Filter eq(Object value) {
            return compare("$eq", value);
        }

        /** Also matches points that lack the key. */
        public Filter ne(Object value) {
            return compare("$ne", value);
        }

        public Filter gt(Object value) {
            return compare("$gt", value);
        }

        public Filter gte(Object value) {
            return compare("$gte", value);
        }

        public Filter lt(Object value) {
            return compare("$lt", value);
        }

        public Filter lte(Object value) {
            return compare("$lte", value);
        }

        public Filter in(Object... values) {
            return in(Arrays.asList(values));
        }

        public Filter in(Collection<?> values) {
            return compare("$in", values.stream().map(this::present).toList());
        }

        /** Also matches points that lack the key. */
        public Filter notIn(Object... values) {
            return notIn(Arrays.asList(values));
        }

        /** Also matches points that lack the key. */
        public Filter notIn(Collection<?> values) {
            return compare("$nin", values.stream().map(this::present).toList());
        }

        /** Matches a string that starts with these characters. */
        public Filter startsWith(String prefix) {
            return compare("$prefix", prefix);
        }

        public Filter exists() {
            return compare("$exists", true);
        }

        public Filter absent() {
            return compare("$exists", false);
        }

        private Filter compare(String operator, Object value) {
            return new Filter(name, Map.of(operator, present(value)));
        }

        private Object present(Object value) {
            return requireNonNull(value, () -> "'" + name + "' is compared with null; to ask for that, use absent()");
        }
    }

    /** The point's id, waiting for its comparison. */
    public static final class Id {
        private Id() {}

        public Filter eq(String id) {
            return compare("$eq", id);
        }

        public Filter ne(String id) {
            return compare("$ne", id);
        }

        public Filter in(String... ids) {
            return in(Arrays.asList(ids));
        }

        public Filter in(Collection<String> ids) {
            return compare("$in", List.copyOf(ids));
        }

        public Filter notIn(String... ids) {
            return notIn(Arrays.asList(ids));
        }

        public Filter notIn(Collection<String> ids) {
            return compare("$nin", List.copyOf(ids));
        }

        public Filter startsWith(String prefix) {
            return compare("$prefix", prefix);
        }

        private static Filter compare(String operator, Object value) {
            return new Filter("$id", Map.of(operator, requireNonNull(value, "the id is compared with null")));
        }
    }
}
