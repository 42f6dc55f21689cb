package io.hakes.transfer.row;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One row of a file. A value is null, a String, a Boolean, a Number, a {@link Numeral}, a float[] or double[], a List
 * or a Map of values, or {@link Unsupported}.
 */
public record Row(List<String> names, List<@Nullable Object> values) {

    /** Returns the bytes as text, or as {@link Unsupported} if they are not valid. No character is ever replaced. */
    public static Object text(ByteBuffer bytes, Charset charset) {
        try {
            return charset.newDecoder().decode(bytes).toString();
        } catch (CharacterCodingException _) {
            return new Unsupported("binary data (it is not " + charset + " text)");
        }
    }

    /** Returns the row with one more column, before the others. */
    public Row withFirst(String name, @Nullable Object value) {
        Row row = new Row(new ArrayList<>(names), new ArrayList<>(values));
        row.names.addFirst(name);
        row.values.addFirst(value);
        return row;
    }

    public static Row of(Map<String, @Nullable Object> object) {
        return new Row(List.copyOf(object.keySet()), new ArrayList<>(object.values()));
    }

    /** Returns a copy as an object, which the caller may change. */
    public Map<String, @Nullable Object> toObject() {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            object.put(names.get(i), values.get(i));
        }
        return object;
    }

    /** A number as it was written, so that it is rounded only once: to a float in a vector, and else to a double. */
    public record Numeral(String text) {
        public boolean isInteger() {
            return text.chars().allMatch(c -> c == '-' || (c >= '0' && c <= '9'));
        }

        @Override
        public String toString() {
            return text;
        }
    }

    /** A value that a point has no place for. It is an error only if its column is not skipped. */
    public record Unsupported(String what) {
        @Override
        public String toString() {
            return what;
        }
    }
}
