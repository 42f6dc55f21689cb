package io.hakes.gateway.json;

import com.fasterxml.jackson.annotation.JsonValue;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

/**
 * An id in a request: a string, or an integer. An integer is kept as its digits, so it is never rounded to a double.
 */
@JsonDeserialize(using = PointId.Parser.class)
public record PointId(@JsonValue String text) {
    public static final int MAX_BYTES = 512;

    /** Also enforces the limit on an id's length. */
    static final class Parser extends ValueDeserializer<PointId> {
        @Override
        public PointId deserialize(JsonParser parser, DeserializationContext context) {
            if (!parser.hasToken(JsonToken.VALUE_STRING) && !parser.hasToken(JsonToken.VALUE_NUMBER_INT)) {
                throw new InvalidValueException(parser, "must be a string or an integer");
            }
            String text = parser.getString();
            long bytes = UserText.utf8Length(text);
            if (bytes < 0) {
                throw new InvalidValueException(parser, UserText.NOT_UNICODE);
            }
            if (bytes == 0 || bytes > MAX_BYTES) {
                throw new InvalidValueException(
                        parser, "has " + bytes + " bytes; an id has 1 to " + MAX_BYTES + " in UTF-8");
            }
            return new PointId(text);
        }
    }
}
