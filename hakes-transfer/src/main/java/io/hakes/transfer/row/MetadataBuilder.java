package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one point's metadata. Unless the nesting is to be kept, the field b of an object a becomes the key "a.b". A
 * list is always stored as it is, whatever it holds.
 */
final class MetadataBuilder {

    /** Columns that other stores, and our export, keep all of a point's metadata in. Their fields get no prefix. */
    private static final Set<String> CONTAINERS = Set.of("metadata", "metadatas", "cmetadata", "meta", "payload");

    private final Choices choices;
    private final Map<String, Object> fields = new LinkedHashMap<>();

    MetadataBuilder(Choices choices) {
        this.choices = choices;
    }

    Map<String, Object> fields() {
        return fields;
    }

    static boolean isContainer(String column) {
        return CONTAINERS.contains(column.strip().toLowerCase(Locale.ROOT));
    }

    void addColumn(String name, @Nullable Object value) {
        if (isContainer(name) && JsonValues.asObject(value) instanceof Map<?, ?> object) {
            object.forEach((key, field) -> {
                if (!choices.skips(name + "." + key)) {
                    add(String.valueOf(key), field);
                }
            });
        } else {
            add(name, value);
        }
    }

    private void add(String key, @Nullable Object value) {
        if (choices.skips(key)) {
            return;
        }
        if (value instanceof Map<?, ?> object && !choices.keepNesting()) {
            object.forEach((inner, field) -> add(key + "." + inner, field));
        } else if (stored(key, value) instanceof Object stored && fields.put(key, stored) != null) {
            throw new TransferException("two values have the metadata key " + quote(key));
        }
    }

    /** Returns the value in the types of JSON. NaN, which is how pandas writes a missing value, becomes null. */
    private @Nullable Object stored(String path, @Nullable Object value) {
        return switch (value) {
            case null -> null;
            case Map<?, ?> object -> object(path, object);
            case List<?> list -> list(path, list.size(), i -> list.get(i));
            case float[] _, double[] _ -> list(path, Array.getLength(value), i -> Array.get(value, i));
            case Row.Unsupported unsupported -> throw refusal(path, unsupported.what());
            default -> choices.keepsAsText(path) ? text(value) : scalar(path, value);
        };
    }

    private Map<String, @Nullable Object> object(String path, Map<?, ?> object) {
        Map<String, @Nullable Object> stored = new LinkedHashMap<>();
        object.forEach((key, field) -> {
            if (!choices.skips(path + "." + key)) {
                stored.put(String.valueOf(key), stored(path + "." + key, field));
            }
        });
        return stored;
    }

    private List<@Nullable Object> list(String path, int size, IntFunction<@Nullable Object> elements) {
        List<@Nullable Object> stored = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            stored.add(stored(path, elements.apply(i)));
        }
        return stored;
    }

    private static @Nullable String text(Object value) {
        return !(value instanceof String) && value.toString().equals("NaN") ? null : value.toString();
    }

    private static @Nullable Object scalar(String key, Object value) {
        return switch (value) {
            case Row.Numeral number ->
                scalar(key, number.isInteger() ? new BigInteger(number.text()) : Double.valueOf(number.text()));
            case BigInteger number
            when number.bitLength() >= Long.SIZE -> throw refusal(key, "an integer of more than 64 bits");
            // Through its digits, so that 0.1 stays equal to the 0.1 of a filter.
            case Float number -> scalar(key, Double.valueOf(number.toString()));
            case Double number when number.isInfinite() -> throw refusal(key, "an infinite number");
            case Double number -> number.isNaN() ? null : number;
            case Number number -> number.longValue();
            default -> value;
        };
    }

    private static TransferException refusal(String key, String what) {
        return new TransferException(
                quote(key) + " has " + what + ", which metadata cannot hold; leave it out with --skip " + quote(key));
    }
}
