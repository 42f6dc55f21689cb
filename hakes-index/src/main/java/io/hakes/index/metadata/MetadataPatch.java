package io.hakes.index.metadata;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keys to set and keys to remove. Immutable.
 *
 * <p>The bytes are (string key, value) pairs up to the end, in the terms of {@link ValueWriter}, with no header and no
 * key twice.
 */
public final class MetadataPatch {
    private final byte[] bytes;

    /** A null value is a removal. */
    private MetadataPatch(Map<String, @Nullable Object> changes) {
        bytes = ValueWriter.pack(changes);
    }

    /**
     * Takes what {@link Metadata#of} takes, except that a null value removes its key.
     *
     * @throws IllegalArgumentException naming the key and what is wrong with it or its value
     */
    public static MetadataPatch of(Map<String, ? extends @Nullable Object> json) {
        Map<String, @Nullable Object> changes = new LinkedHashMap<>();
        for (Map.Entry<String, ? extends @Nullable Object> entry : json.entrySet()) {
            Object value = entry.getValue();
            try {
                changes.put(Values.key(entry.getKey()), value == null ? null : Values.value(value));
            } catch (Values.Invalid e) {
                throw new IllegalArgumentException(
                        "metadata key \"" + Values.printable(entry.getKey()) + "\": " + e.getMessage(), e);
            }
        }
        return new MetadataPatch(changes);
    }

    /** The inverse of {@link #toBytes}; throws IllegalArgumentException if the bytes are damaged. */
    public static MetadataPatch fromBytes(byte[] bytes) {
        return new MetadataPatch(unpack(bytes));
    }

    private static Map<String, @Nullable Object> unpack(byte[] bytes) {
        ValueReader in = new ValueReader(bytes, "metadata patch");
        Map<String, @Nullable Object> changes = new LinkedHashMap<>();
        while (in.hasMore()) {
            String key = in.key();
            if (changes.containsKey(key)) {
                throw in.damaged("a key is repeated");
            }
            changes.put(key, in.value());
        }
        return changes;
    }

    /** A key that is set keeps its place, or goes last if it is new. A list or an object is replaced whole. */
    public Metadata applyTo(Metadata metadata) {
        Map<String, Object> merged = new LinkedHashMap<>(metadata.asMap());
        unpack(bytes).forEach((key, value) -> {
            if (value == null) {
                merged.remove(key);
            } else {
                merged.put(key, value);
            }
        });
        return Metadata.wrap(ValueWriter.pack(merged));
    }

    /** One patch whose result equals that of this one followed by {@code later}. */
    public MetadataPatch then(MetadataPatch later) {
        Map<String, @Nullable Object> merged = unpack(bytes);
        merged.putAll(unpack(later.bytes));
        return new MetadataPatch(merged);
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    /** The length of {@link #toBytes}. */
    public int size() {
        return bytes.length;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof MetadataPatch that && unpack(bytes).equals(unpack(that.bytes));
    }

    @Override
    public int hashCode() {
        return unpack(bytes).hashCode();
    }

    @Override
    public String toString() {
        return unpack(bytes).toString();
    }
}
