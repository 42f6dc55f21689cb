package io.hakes.index.embedded;

import io.hakes.index.metadata.MetadataFilter.And;
import io.hakes.index.metadata.MetadataFilter.Not;
import io.hakes.index.metadata.MetadataFilter.Or;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A condition on a point's metadata, which means what it does to a server. Immutable. Each call takes all that is to
 * its left as one operand, so {@code a.or(b).and(c)} means "(a or b) and c". A key or a value that no point could have
 * throws {@link IllegalArgumentException} at once.
 *
 * <pre>{@code where("lang").in(List.of("en", "de")).and(where("year").gte(2020))}</pre>
 */
public final class Filter {
    /** Evaluation recurses, so a filter may nest no deeper. */
    private static final int MAX_DEPTH = 128;

    final io.hakes.index.metadata.MetadataFilter tree;
    private final int depth;

    private Filter(io.hakes.index.metadata.MetadataFilter tree, int depth) {
        this.tree = tree;
        this.depth = depth;
    }

    /** Matches the points that have one of these ids. */
    public static Filter idIn(Collection<String> ids) {
        return new Filter(new io.hakes.index.metadata.MetadataFilter.IdIn(List.copyOf(ids)), 1);
    }

    /** Matches the points whose id starts with this text. */
    public static Filter idStartsWith(String prefix) {
        return new Filter(new io.hakes.index.metadata.MetadataFilter.IdPrefix(prefix), 1);
    }

    /** Starts a condition on one key of the metadata, or on a dotted path into its nested maps. */
    public static Key where(String key) {
        if (key.isEmpty() || key.startsWith("$")) {
            throw new IllegalArgumentException("'" + key + "' is not a metadata key: it is empty or starts with $");
        }
        return new Key(key);
    }

    /** Reads a filter in the language of the REST API, from the maps and lists that a JSON parser gives. */
    public static Filter of(Map<String, ? extends @Nullable Object> json) {
        io.hakes.index.metadata.MetadataFilter tree = io.hakes.index.metadata.MetadataFilter.parse(json, MAX_DEPTH);
        return new Filter(tree, depthOf(tree));
    }

    /** Matches the points that {@code filter} does not, which include those that lack a key that it asks about. */
    public static Filter not(Filter filter) {
        return nested(new Not(filter.tree), filter.depth + 1);
    }

    /** Matches the points that both filters match. */
    public Filter and(Filter other) {
        // A chain of one operator stays one list, so that its length does not count as depth.
        List<io.hakes.index.metadata.MetadataFilter> parts = Stream.of(tree, other.tree)
                .flatMap(part -> part instanceof And and ? and.parts().stream() : Stream.of(part))
                .toList();
        return nested(new And(parts), Math.max(depthWithin(And.class), other.depthWithin(And.class)));
    }

    /** Matches the points that either filter matches. */
    public Filter or(Filter other) {
        List<io.hakes.index.metadata.MetadataFilter> parts = Stream.of(tree, other.tree)
                .flatMap(part -> part instanceof Or or ? or.parts().stream() : Stream.of(part))
                .toList();
        return nested(new Or(parts), Math.max(depthWithin(Or.class), other.depthWithin(Or.class)));
    }

    @Override
    public String toString() {
        return tree.toString();
    }

    /** Returns the tree for a write, which must not touch every point by mistake. */
    io.hakes.index.metadata.MetadataFilter requireCondition(String verb) {
        if (tree.isTriviallyTrue()) {
            throw new IllegalArgumentException("the filter has no condition, so it would " + verb + " every point");
        }
        return tree;
    }

    private int depthWithin(Class<?> operator) {
        return operator.isInstance(tree) ? depth : depth + 1;
    }

    private static Filter nested(io.hakes.index.metadata.MetadataFilter tree, int depth) {
        if (depth > MAX_DEPTH) {
            throw new IllegalArgumentException("filter: nested past the depth limit of " + MAX_DEPTH);
        }
        return new Filter(tree, depth);
    }

    private static int depthOf(io.hakes.index.metadata.MetadataFilter tree) {
        List<io.hakes.index.metadata.MetadataFilter> parts = switch (tree) {
            case And and -> and.parts();
            case Or or -> or.parts();
            case Not not -> List.of(not.negated());
            default -> List.of();
        };
        return 1 + parts.stream().mapToInt(Filter::depthOf).max().orElse(0);
    }

    /**
     * A key that waits for its comparison. A value is a string, a number or a boolean, and the kinds never equal each
     * other. A stored list matches if any of its elements does. In a range, two strings that are RFC 3339 date-times
     * compare as instants.
     */
    public static final class Key {
        private final String name;

        private Key(String name) {
            this.name = name;
        }

        /** The value equals this one. */
        public Filter eq(Object value) {
            return compare("$eq", value);
        }

        /** The opposite of {@link #eq}, so it also matches points that lack the key. */
        public Filter ne(Object value) {
            return compare("$ne", value);
        }

        /** The value is above this number or string. */
        public Filter gt(Object bound) {
            return compare("$gt", bound);
        }

        /** The value is at least this number or string. */
        public Filter gte(Object bound) {
            return compare("$gte", bound);
        }

        /** The value is below this number or string. */
        public Filter lt(Object bound) {
            return compare("$lt", bound);
        }

        /** The value is at most this number or string. */
        public Filter lte(Object bound) {
            return compare("$lte", bound);
        }

        /** The value equals one of these. */
        public Filter in(Collection<?> values) {
            return compare("$in", new ArrayList<>(values));
        }

        /** The opposite of {@link #in}, so it also matches points that lack the key. */
        public Filter notIn(Collection<?> values) {
            return compare("$nin", new ArrayList<>(values));
        }

        /** The value is a string that starts with this one. */
        public Filter startsWith(String prefix) {
            return compare("$prefix", prefix);
        }

        /** The key is present, if only with an empty list or map. */
        public Filter exists() {
            return compare("$exists", true);
        }

        /** The key is absent. */
        public Filter absent() {
            return compare("$exists", false);
        }

        private Filter compare(String operator, Object operand) {
            return of(Map.of(name, Collections.singletonMap(operator, operand)));
        }
    }
}
