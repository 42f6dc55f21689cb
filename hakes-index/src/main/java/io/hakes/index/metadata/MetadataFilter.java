package io.hakes.index.metadata;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A condition on a point's metadata and its id. Immutable.
 *
 * <p>The tree is smaller than the language: {@code $eq} is an {@link In} of one value, and {@code $ne}, {@code $nin}
 * and {@code $exists: false} are a {@link Not} of their opposites. A key is a {@link FieldPaths path}, and a condition
 * holds if it holds for any scalar there. Longs and doubles compare by exact value, strings by code point, and nothing
 * compares across other types. In a range, two {@link DateTimes date-times} compare as instants.
 */
public sealed interface MetadataFilter {
    /**
     * Reads a filter from the values that a JSON parser gives when it is told no types.
     *
     * @param maxDepth how deep filters may nest: the outermost is at depth 1, and each {@code $and}, {@code $or} or
     *     {@code $not} adds one. A limit above 128 is taken as 128, since evaluation recurses
     * @throws IllegalArgumentException naming the path to the fault and its cause
     */
    static MetadataFilter parse(Map<String, ? extends @Nullable Object> json, int maxDepth) {
        return new MetadataFilterParser(maxDepth).parse(json);
    }

    /** Returns a text that can be a key of a filter, or throws an IllegalArgumentException that says why it cannot. */
    static String checkKey(String key) {
        return Values.key(key);
    }

    /** The inverse of {@link #toBytes}; throws IllegalArgumentException if the bytes are damaged. */
    static MetadataFilter fromBytes(byte[] bytes) {
        return MetadataFilterCodec.decode(bytes);
    }

    default byte[] toBytes() {
        return MetadataFilterCodec.encode(this);
    }

    /**
     * Whether the filter matches every point whatever its conditions on keys come to, as do {@code {}}, {@code
     * {"$and":[{}]}} and {@code {"a":{"$nin":[]}}}. It does not look for tautologies such as "a or not a".
     */
    default boolean isTriviallyTrue() {
        return isAlways(this, true);
    }

    /** Returns the number of its conditions on the document's words. */
    default int textConditions() {
        return switch (this) {
            case And(List<MetadataFilter> parts) ->
                parts.stream().mapToInt(MetadataFilter::textConditions).sum();
            case Or(List<MetadataFilter> parts) ->
                parts.stream().mapToInt(MetadataFilter::textConditions).sum();
            case Not(MetadataFilter negated) -> negated.textConditions();
            case Tenant tenant -> tenant.condition().textConditions();
            default -> this instanceof Text ? 1 : 0;
        };
    }

    private static boolean isAlways(MetadataFilter filter, boolean outcome) {
        return switch (filter) {
            case And(List<MetadataFilter> parts) -> outcome ? allAre(parts, true) : anyIs(parts, false);
            case Or(List<MetadataFilter> parts) -> outcome ? anyIs(parts, true) : allAre(parts, false);
            case Not(MetadataFilter negated) -> isAlways(negated, !outcome);
            case In in -> !outcome && in.values().isEmpty();
            case IdIn in -> !outcome && in.ids().isEmpty();
            case IdPrefix(String prefix) -> outcome && prefix.isEmpty();
            case Range _, Prefix _, Exists _, Text _, Tenant _ -> false;
        };
    }

    private static boolean allAre(List<MetadataFilter> parts, boolean outcome) {
        return parts.stream().allMatch(part -> isAlways(part, outcome));
    }

    private static boolean anyIs(List<MetadataFilter> parts, boolean outcome) {
        return parts.stream().anyMatch(part -> isAlways(part, outcome));
    }

    /** Every part holds; true if there is none. */
    record And(List<MetadataFilter> parts) implements MetadataFilter {
        public And {
            parts = List.copyOf(parts);
        }
    }

    /** Some part holds; false if there is none. */
    record Or(List<MetadataFilter> parts) implements MetadataFilter {
        public Or {
            parts = List.copyOf(parts);
        }
    }

    /** The exact complement, so it includes the points that lack a key which {@code negated} asks about. */
    record Not(MetadataFilter negated) implements MetadataFilter {}

    /** The key has one of these strings, numbers or booleans. */
    record In(String key, List<Object> values) implements MetadataFilter {
        public In {
            key = Values.key(key);
            values = values.stream().map(Values::scalar).toList();
        }
    }

    /** The key has a value of the bound's kind, number or string, on the given side of it. */
    record Range(String key, Comparison comparison, Object bound) implements MetadataFilter {
        public Range {
            key = Values.key(key);
            if (!(bound instanceof Number || bound instanceof String)) {
                throw new Values.Invalid("expected a number or a string, not " + Values.describe(bound));
            }
            bound = Values.scalar(bound);
        }
    }

    /** The key has a string that starts with this one. */
    record Prefix(String key, String prefix) implements MetadataFilter {
        public Prefix {
            key = Values.key(key);
            prefix = Values.wellFormed(prefix);
        }
    }

    /** The point has one of these ids. */
    record IdIn(List<String> ids) implements MetadataFilter {
        public IdIn {
            ids = ids.stream().map(Values::wellFormed).toList();
        }
    }

    /** The point's id starts with this string. */
    record IdPrefix(String prefix) implements MetadataFilter {
        public IdPrefix {
            prefix = Values.wellFormed(prefix);
        }
    }

    /**
     * The point's document has all of these words. If none of them is indexed, as stop words are not, it never holds.
     */
    record Text(String words) implements MetadataFilter {
        public Text {
            words = Values.wellFormed(words);
        }
    }

    /**
     * The point is one of this tenant's, and meets a condition. No JSON gives this: the server lays it around the
     * filter of each call to a multi-tenant collection.
     *
     * @param name the tenant
     * @param condition its ids are the stored ones, of {@link TenantIds}
     */
    record Tenant(String name, MetadataFilter condition) implements MetadataFilter {

        /** Confines to a tenant a filter that names points as that tenant does, or none. */
        public static Tenant around(String name, @Nullable MetadataFilter filter) {
            return new Tenant(
                    name, filter == null ? new And(List.of()) : withStoredIds(filter, TenantIds.prefixOf(name)));
        }

        /** Returns the same condition without the help of a tenant's index. */
        And spelledOut() {
            return new And(List.of(new IdPrefix(TenantIds.prefixOf(name)), condition));
        }

        private static MetadataFilter withStoredIds(MetadataFilter filter, String prefix) {
            UnaryOperator<List<MetadataFilter>> each = parts ->
                    parts.stream().map(part -> withStoredIds(part, prefix)).toList();
            return switch (filter) {
                case And(List<MetadataFilter> parts) -> new And(each.apply(parts));
                case Or(List<MetadataFilter> parts) -> new Or(each.apply(parts));
                case Not(MetadataFilter negated) -> new Not(withStoredIds(negated, prefix));
                case IdIn(List<String> ids) ->
                    new IdIn(ids.stream().map(prefix::concat).toList());
                case IdPrefix(String start) -> new IdPrefix(prefix + start);
                case In _, Range _, Prefix _, Exists _, Text _, Tenant _ -> filter;
            };
        }
    }

    /** The key is present, if only with an empty list or object. */
    record Exists(String key) implements MetadataFilter {
        public Exists {
            key = Values.key(key);
        }
    }

    /** How a stored value must stand to the bound of a {@link Range}. */
    enum Comparison {
        GT,
        GTE,
        LT,
        LTE
    }
}
