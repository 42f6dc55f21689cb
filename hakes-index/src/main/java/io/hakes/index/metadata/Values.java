package io.hakes.index.metadata;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks what callers pass as keys and values, and narrows it to the stored types: a <em>scalar</em> is a String, a
 * Boolean, a Long or a finite Double, and a <em>value</em> is a scalar, or an unmodifiable list or map of values and
 * nulls.
 */
final class Values {

    private static final int QUOTED_CODE_POINTS = 64;

    private Values() {}

    /** A cause that does not yet say where it was found. The caller, which knows the key or the path, adds that. */
    static final class Invalid extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        Invalid(String cause) {
            super(cause);
        }
    }

    static String key(@Nullable Object key) {
        String text = innerKey(key);
        if (text.isEmpty()) {
            throw new Invalid("a key must not be empty");
        }
        if (text.charAt(0) == '$') {
            throw new Invalid("a key must not start with $, which marks filter operators");
        }
        return text;
    }

    static Object value(Object value) {
        return value(value, 1);
    }

    private static Object value(Object value, int depth) {
        if (!(value instanceof Map || value instanceof List)) {
            return scalar(value);
        }
        if (depth > Metadata.MAX_DEPTH) {
            throw new Invalid("objects and lists are nested past the depth limit of " + Metadata.MAX_DEPTH);
        }
        if (value instanceof List<?> list) {
            List<@Nullable Object> elements = new ArrayList<>(list.size());
            list.forEach(element -> elements.add(element == null ? null : value(element, depth + 1)));
            return Collections.unmodifiableList(elements);
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        ((Map<?, ?>) value)
                .forEach((key, field) -> fields.put(innerKey(key), field == null ? null : value(field, depth + 1)));
        return Collections.unmodifiableMap(fields);
    }

    /** A path never starts with a key of an inner object, so that may be any text, such as {@code $ref}. */
    private static String innerKey(@Nullable Object key) {
        if (!(key instanceof String text)) {
            throw new Invalid("a key must be a string, not " + describe(key));
        }
        return wellFormed(text);
    }

    static Object scalar(@Nullable Object value) {
        return switch (value) {
            case String text -> wellFormed(text);
            case Boolean flag -> flag;
            case Long integer -> integer;
            case Integer integer -> integer.longValue();
            case BigInteger integer -> narrow(integer);
            case Number number when number instanceof Short || number instanceof Byte -> number.longValue();
            case Double number -> finite(number);
            case Float number -> finite(number.doubleValue());
            case BigDecimal number -> finite(number.doubleValue());
            case null, default -> throw new Invalid("expected a string, a number or a boolean, not " + describe(value));
        };
    }

    /** The JSON name of a value's type, with its article. */
    static String describe(@Nullable Object value) {
        return switch (value) {
            case null -> "null";
            case String _ -> "a string";
            case Boolean _ -> "a boolean";
            case Number _ -> "a number";
            case List<?> _ -> "a list";
            case Map<?, ?> _ -> "an object";
            default -> "a " + value.getClass().getName();
        };
    }

    /** A user's text made fit for an error message: short, on one line, and encodable as UTF-8. */
    static String printable(@Nullable Object text) {
        StringBuilder out = new StringBuilder();
        int[] head =
                String.valueOf(text).codePoints().limit(QUOTED_CODE_POINTS + 1).toArray();
        for (int i = 0; i < Math.min(head.length, QUOTED_CODE_POINTS); i++) {
            if (Character.isISOControl(head[i]) || isSurrogate(head[i])) {
                out.append("\\u%04x".formatted(head[i]));
            } else {
                out.appendCodePoint(head[i]);
            }
        }
        return head.length > QUOTED_CODE_POINTS ? out + "..." : out.toString();
    }

    private static long narrow(BigInteger integer) {
        if (integer.bitLength() >= Long.SIZE) {
            throw new Invalid("an integer must fit in 64 bits, signed");
        }
        return integer.longValue();
    }

    private static double finite(double number) {
        if (!Double.isFinite(number)) {
            throw new Invalid("a number must be a finite double, not " + number);
        }
        return number;
    }

    /** UTF-8 cannot hold half of a surrogate pair, so such a string would come back changed. */
    static String wellFormed(String text) {
        for (int i = 0; i < text.length(); ) {
            int codePoint = text.codePointAt(i);
            if (isSurrogate(codePoint)) {
                throw new Invalid("a string has an unpaired surrogate at index " + i);
            }
            i += Character.charCount(codePoint);
        }
        return text;
    }

    private static boolean isSurrogate(int codePoint) {
        return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    }
}
