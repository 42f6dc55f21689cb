package io.hakes.index.metadata;

import io.hakes.index.metadata.MetadataFilter.Comparison;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The bytes of a filter, in the terms of {@link ValueWriter}.
 *
 * <pre>
 * filter = 1 | 2, varint count, filter...   and, or
 *        | 3, filter                        not
 *        | 4, string key                    exists
 *        | 5, string key, list value        in
 *        | 6 to 9, string key, value        greater, at least, less, at most
 *        | 10, string key, string           prefix
 *        | 11, varint count, string...      one of these ids
 *        | 12, string                       prefix of the id
 *        | 13, string                       words of the document
 *        | 14, string, filter               of this tenant
 * </pre>
 */
final class MetadataFilterCodec {
    private static final int AND = 1;
    private static final int OR = 2;
    private static final int NOT = 3;
    private static final int EXISTS = 4;
    private static final int IN = 5;
    private static final int FIRST_RANGE = 6;
    private static final int PREFIX = 10;
    private static final int ID_IN = 11;
    private static final int ID_PREFIX = 12;
    private static final int TEXT = 13;
    private static final int TENANT = 14;
    private static final List<Comparison> RANGES =
            List.of(Comparison.GT, Comparison.GTE, Comparison.LT, Comparison.LTE);

    /** A level of JSON is at most two levels of tree, the innermost is at most four, and a tenant adds one. */
    private static final int MAX_TREE_DEPTH = 2 * MetadataFilterParser.DEPTH_CEILING + 3;

    private MetadataFilterCodec() {}

    static byte[] encode(MetadataFilter filter) {
        ValueWriter out = new ValueWriter();
        write(filter, out);
        return out.toBytes();
    }

    static MetadataFilter decode(byte[] bytes) {
        ValueReader in = new ValueReader(bytes, "filter");
        MetadataFilter filter = read(in, 1);
        if (in.hasMore()) {
            throw in.damaged("bytes follow its end");
        }
        return filter;
    }

    private static void write(MetadataFilter filter, ValueWriter out) {
        switch (filter) {
            case MetadataFilter.And and -> writeAll(and.parts(), out.tag(AND));
            case MetadataFilter.Or or -> writeAll(or.parts(), out.tag(OR));
            case MetadataFilter.Not not -> write(not.negated(), out.tag(NOT));
            case MetadataFilter.Exists exists -> out.tag(EXISTS).string(exists.key());
            case MetadataFilter.In in -> out.tag(IN).string(in.key()).value(in.values());
            case MetadataFilter.Prefix prefix ->
                out.tag(PREFIX).string(prefix.key()).string(prefix.prefix());
            case MetadataFilter.IdIn(List<String> ids) ->
                ids.forEach(out.tag(ID_IN).varint(ids.size())::string);
            case MetadataFilter.Tenant(String name, MetadataFilter condition) ->
                write(condition, out.tag(TENANT).string(name));
            case MetadataFilter.Text(String words) -> out.tag(TEXT).string(words);
            case MetadataFilter.IdPrefix(String prefix) -> out.tag(ID_PREFIX).string(prefix);
            case MetadataFilter.Range(String key, Comparison comparison, Object bound) ->
                out.tag(FIRST_RANGE + RANGES.indexOf(comparison)).string(key).value(bound);
        }
    }

    private static void writeAll(List<MetadataFilter> parts, ValueWriter out) {
        out.varint(parts.size());
        parts.forEach(part -> write(part, out));
    }

    private static MetadataFilter read(ValueReader in, int depth) {
        if (depth > MAX_TREE_DEPTH) {
            throw in.damaged("it is nested too deeply");
        }
        int tag = in.nextByte();
        return switch (tag) {
            case AND -> new MetadataFilter.And(readAll(in, depth + 1));
            case OR -> new MetadataFilter.Or(readAll(in, depth + 1));
            case NOT -> new MetadataFilter.Not(read(in, depth + 1));
            case EXISTS -> new MetadataFilter.Exists(in.key());
            case IN -> readIn(in);
            case PREFIX -> new MetadataFilter.Prefix(in.key(), in.string());
            case ID_IN ->
                new MetadataFilter.IdIn(
                        Stream.generate(in::string).limit(in.count()).toList());
            case TENANT -> new MetadataFilter.Tenant(in.string(), read(in, depth + 1));
            case TEXT -> new MetadataFilter.Text(in.string());
            case ID_PREFIX -> new MetadataFilter.IdPrefix(in.string());
            default -> readRange(tag, in);
        };
    }

    private static List<MetadataFilter> readAll(ValueReader in, int depth) {
        List<MetadataFilter> parts = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) {
            parts.add(read(in, depth));
        }
        return parts;
    }

    private static MetadataFilter readIn(ValueReader in) {
        String key = in.key();
        if (!(in.value() instanceof List<?> values)
                || values.stream().anyMatch(value -> value == null || value instanceof List || value instanceof Map)) {
            throw in.damaged("$in has no list of scalars");
        }
        return new MetadataFilter.In(key, List.copyOf(values));
    }

    private static MetadataFilter readRange(int tag, ValueReader in) {
        if (tag < FIRST_RANGE || tag >= FIRST_RANGE + RANGES.size()) {
            throw in.damaged("tag " + tag + " is not that of a filter");
        }
        String key = in.key();
        Object bound = in.value();
        if (bound instanceof Number || bound instanceof String) {
            return new MetadataFilter.Range(key, RANGES.get(tag - FIRST_RANGE), bound);
        }
        throw in.damaged("a range is bounded by " + Values.describe(bound));
    }
}
