package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.Times;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** MongoDB's Extended JSON, in which an object such as {@code {"$oid": "65a0..."}} stands for one plain value. */
final class MongoValues {
    /** The first byte of a binary vector says what its components are, and the second is padding. */
    private static final byte FLOAT32_VECTOR = 0x27;

    private static final byte INT8_VECTOR = 0x03;
    private static final int UUID_BYTES = 16;

    private MongoValues() {}

    /** Every document has an _id. Without one, such objects are taken as they are written. */
    static Row unwrap(Row row) {
        return row.names().contains("_id") ? new Row(row.names(), unwrapAll(row.values())) : row;
    }

    private static List<@Nullable Object> unwrapAll(List<?> values) {
        List<@Nullable Object> plain = new ArrayList<>(values.size());
        values.forEach(value -> plain.add(unwrapValue(value)));
        return plain;
    }

    private static @Nullable Object unwrapValue(@Nullable Object value) {
        if (!(value instanceof Map<?, ?> object)) {
            return value instanceof List<?> list ? unwrapAll(list) : value;
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        object.forEach((key, field) -> fields.put(String.valueOf(key), unwrapValue(field)));
        String type = fields.size() == 1 ? fields.keySet().iterator().next() : "";
        Object content = fields.get(type);
        try {
            return switch (type) {
                case "$oid", "$uuid" -> content;
                case "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal" -> number(String.valueOf(content));
                case "$date" ->
                    content instanceof Row.Numeral millis
                            ? Instant.ofEpochMilli(Long.parseLong(millis.text()))
                                    .toString()
                            : content instanceof String text ? requireNonNullElse(Times.instant(text), text) : content;
                case "$binary" -> content instanceof Map<?, ?> binary ? binary(binary) : fields;
                default -> fields;
            };
        } catch (IllegalArgumentException _) {
            throw new TransferException(quote(content) + " is not a valid " + type);
        }
    }

    private static Row.Numeral number(String text) {
        if (!text.matches("NaN|-?(Infinity|\\d+(\\.\\d+)?([eE][-+]?\\d+)?)")) {
            throw new IllegalArgumentException();
        }
        return new Row.Numeral(text);
    }

    private static Object binary(Map<?, ?> binary) {
        ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(String.valueOf(binary.get("base64"))));
        int subtype = Integer.parseInt(String.valueOf(binary.get("subType")), 16);
        if (subtype == 4 && bytes.remaining() == UUID_BYTES) {
            return new UUID(bytes.getLong(), bytes.getLong()).toString();
        }
        byte components = subtype == 9 && bytes.remaining() > 2 ? bytes.get() : 0;
        if (components != INT8_VECTOR && (components != FLOAT32_VECTOR || bytes.remaining() % Float.BYTES != 1)) {
            return new Row.Unsupported("binary data");
        }
        bytes.position(2).order(ByteOrder.LITTLE_ENDIAN);
        float[] vector = new float[bytes.remaining() / (components == INT8_VECTOR ? 1 : Float.BYTES)];
        for (int i = 0; i < vector.length; i++) {
            vector[i] = components == INT8_VECTOR ? bytes.get() : bytes.getFloat();
        }
        return vector;
    }
}
