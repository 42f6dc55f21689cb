package io.hakes.index.metadata;

import static java.util.Objects.requireNonNullElse;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The filterable fields of one point: a map to strings, longs, doubles, booleans, lists and maps. Immutable.
 * Equality ignores the order of keys but not types, so 1 and 1.0 differ here although a filter takes them as equal.
 *
 * <p>The bytes are (string key, value) pairs up to the end, in the terms of {@link ValueWriter}, with no header and no
 * key twice. Whatever holds them supplies their length and their checksum.
 */
public final class Metadata {
    /** How many objects and lists may lie within each other in one value. */
    public static final int MAX_DEPTH = 16;

    public static final Metadata EMPTY = new Metadata(new byte[0]);

    /** Packed, since the same values as objects take ten times the room, and a batch holds many thousands. */
    private final byte[] bytes;

    private Metadata(byte[] bytes) {
        this.bytes = bytes;
    }

    /**
     * Copies the values that a JSON parser gives when it is told no types. A null value means that the key is absent,
     * and a BigDecimal is rounded to the nearest double.
     *
     * @throws IllegalArgumentException naming the key and what is wrong with it or its value
     */
    public static Metadata of(Map<String, ? extends @Nullable Object> json) {
        return MetadataPatch.of(json).applyTo(EMPTY);
    }

    /** The inverse of {@link #toBytes}; throws IllegalArgumentException if the bytes are damaged. */
    public static Metadata fromBytes(byte[] bytes) {
        unpack(bytes);
        return wrap(bytes.clone());
    }

    /** Takes over bytes that are known to be sound, such as a stored row's, without reading them. */
    public static Metadata wrap(byte[] bytes) {
        return bytes.length == 0 ? EMPTY : new Metadata(bytes);
    }

    private static Map<String, Object> unpack(byte[] bytes) {
        ValueReader in = new ValueReader(bytes, "metadata");
        Map<String, Object> fields = new LinkedHashMap<>();
        while (in.hasMore()) {
            String key = in.key();
            Object value = in.value();
            if (value == null) {
                throw in.damaged("only a patch can remove a key");
            }
            if (fields.put(key, value) != null) {
                throw in.damaged("a key is repeated");
            }
        }
        return fields;
    }

    /** Unpacks the fields, in the order given. Values are String, Boolean, Long, Double, List or Map. */
    public Map<String, Object> asMap() {
        return Collections.unmodifiableMap(unpack(bytes));
    }

    /** Returns the scalars that a filter on this key or dotted path looks at. */
    public List<Object> valuesAt(String key) {
        return requireNonNullElse(FieldPaths.valuesAt(asMap(), key), List.of());
    }

    /** Returns metadata that has the same {@link #valuesAt} this key, and nothing else. */
    public Metadata only(String key) {
        return wrap(ValueWriter.pack(Map.of(key, valuesAt(key))));
    }

    /** The length of {@link #toBytes}. */
    public int size() {
        return bytes.length;
    }

    /**
     * Returns what the index spends on spelling out the paths of nested keys. A long key over many short ones makes
     * that far more than {@link #size}, so a server limits it too.
     */
    public long pathBytes() {
        long total = 0;
        for (ValueReader in = new ValueReader(bytes, "metadata"); in.hasMore(); ) {
            total += in.skipPair(0);
        }
        return total;
    }

    public boolean isEmpty() {
        return bytes.length == 0;
    }

    /** Zero bytes for {@link #EMPTY}. */
    public byte[] toBytes() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Metadata that && asMap().equals(that.asMap());
    }

    @Override
    public int hashCode() {
        return asMap().hashCode();
    }

    @Override
    public String toString() {
        return asMap().toString();
    }
}
