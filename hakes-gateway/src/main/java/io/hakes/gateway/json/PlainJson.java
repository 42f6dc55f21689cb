package io.hakes.gateway.json;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Reads a JSON object of no fixed shape into maps, lists and scalars. The parser bounds the depth. */
final class PlainJson {
    private PlainJson() {}

    /** Calls {@code beforeValue} ahead of each value at any depth, so that it can refuse it. */
    static Map<String, @Nullable Object> object(JsonParser parser, Runnable beforeValue) {
        if (!parser.isExpectedStartObjectToken()) {
            throw new InvalidValueException(parser, "must be an object");
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        for (String name; (name = parser.nextName()) != null; ) {
            parser.nextToken();
            fields.put(name, value(parser, beforeValue));
        }
        return fields;
    }

    private static @Nullable Object value(JsonParser parser, Runnable beforeValue) {
        beforeValue.run();
        return switch (parser.currentToken()) {
            case START_OBJECT -> object(parser, beforeValue);
            case START_ARRAY -> {
                List<@Nullable Object> values = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    values.add(value(parser, beforeValue));
                }
                yield values;
            }
            case VALUE_STRING -> parser.getString();
            case VALUE_NUMBER_INT -> parser.getNumberValue();
            case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }
}
