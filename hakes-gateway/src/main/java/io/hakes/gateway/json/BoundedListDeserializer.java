package io.hakes.gateway.json;

import io.hakes.gateway.route.LimitProperties;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;

/**
 * The deserializer for every list in a request. It fails at the first entry past the limit, which it chooses by the
 * field's name.
 */
final class BoundedListDeserializer extends ValueDeserializer<List<@Nullable Object>> {
    private final JavaType elementType;
    private final String field;

    BoundedListDeserializer(JavaType elementType, String field) {
        this.elementType = elementType;
        this.field = field;
    }

    @Override
    public ValueDeserializer<?> createContextual(DeserializationContext context, @Nullable BeanProperty property) {
        return property == null ? this : new BoundedListDeserializer(elementType, property.getName());
    }

    @Override
    public List<@Nullable Object> deserialize(JsonParser parser, DeserializationContext context) {
        if (!parser.isExpectedStartArrayToken()) {
            throw new InvalidValueException(parser, "must be a list");
        }
        LimitProperties limits = ParseMemoryLimit.of(context).limits;
        int limit = switch (field) {
            case "searches" -> limits.searches();
            case "queries", "keys" -> LimitProperties.QUERIES;
            case "include" -> 16;
            default -> limits.points();
        };
        ValueDeserializer<Object> element = context.findRootValueDeserializer(elementType);
        List<@Nullable Object> values = new ArrayList<>();
        for (JsonToken token; (token = parser.nextToken()) != JsonToken.END_ARRAY; ) {
            if (values.size() == limit) {
                throw InvalidValueException.pastLimit(parser, "has more entries than the limit of " + limit);
            }
            try {
                values.add(token == JsonToken.VALUE_NULL ? null : element.deserialize(parser, context));
            } catch (JacksonException e) {
                throw e.prependPath(values, values.size());
            }
        }
        return values;
    }
}
