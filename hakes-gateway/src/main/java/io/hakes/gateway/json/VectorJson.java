package io.hakes.gateway.json;

import com.fasterxml.jackson.annotation.JsonValue;
import io.hakes.index.refine.Vectors;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

/** A vector in a request: an array of numbers, or base64 of little-endian float32. */
@JsonDeserialize(using = VectorJson.Parser.class)
public record VectorJson(@JsonValue float[] values) {

    /** Parses directly into floats, and stops at the maximum dimension. */
    static final class Parser extends ValueDeserializer<VectorJson> {
        private static final String TOO_LONG = "has more than the limit of " + Vectors.MAX_DIMENSION + " dimensions";
        private static final Pattern NOT_BASE64 = Pattern.compile("[^A-Za-z0-9+/=]");

        @Override
        public VectorJson deserialize(JsonParser parser, DeserializationContext context) {
            float[] values = parser.hasToken(JsonToken.VALUE_STRING) ? fromBase64(parser) : fromNumbers(parser);
            ParseMemoryLimit.of(context).countBytes(parser, (long) values.length * Float.BYTES);
            return new VectorJson(values);
        }

        private static float[] fromNumbers(JsonParser parser) {
            if (!parser.isExpectedStartArrayToken()) {
                throw new InvalidValueException(
                        parser, "must be a list of numbers, or base64 of little-endian float32");
            }
            float[] values = new float[512];
            int count = 0;
            for (JsonToken token; (token = parser.nextToken()) != JsonToken.END_ARRAY; count++) {
                if (!token.isNumeric()) {
                    throw new InvalidValueException(parser, "has something other than a number at index " + count);
                }
                if (count == Vectors.MAX_DIMENSION) {
                    throw InvalidValueException.pastLimit(parser, TOO_LONG);
                }
                values = count < values.length ? values : Arrays.copyOf(values, 2 * count);
                // As an integer, -0 would lose its sign.
                values[count] = token == JsonToken.VALUE_NUMBER_INT
                        ? Float.parseFloat(parser.getString())
                        : parser.getFloatValue();
            }
            return Arrays.copyOf(values, count);
        }

        private static float[] fromBase64(JsonParser parser) {
            ByteBuffer inPlace = parser instanceof Base64JsonParser capable ? capable.decodeInPlace() : null;
            ByteBuffer bytes = inPlace == null ? decodeText(parser) : inPlace;
            if (bytes.remaining() % Float.BYTES != 0) {
                throw new InvalidValueException(
                        parser, "decodes to " + bytes.remaining() + " bytes, which is not a whole number of float32");
            }
            float[] values = new float[bytes.remaining() / Float.BYTES];
            bytes.order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
            return values;
        }

        private static ByteBuffer decodeText(JsonParser parser) {
            if (parser.getStringLength() / 4 * 3 > (Vectors.MAX_DIMENSION + 1) * Float.BYTES) {
                throw InvalidValueException.pastLimit(parser, TOO_LONG);
            }
            String text = parser.getString();
            try {
                return ByteBuffer.wrap(Base64.getDecoder().decode(text));
            } catch (IllegalArgumentException e) {
                Matcher stray = NOT_BASE64.matcher(text);
                String cause = stray.find()
                        ? "it has U+%04X at index %d".formatted(text.codePointAt(stray.start()), stray.start())
                        : e.getMessage();
                throw new InvalidValueException(parser, "is a string, but not base64: " + cause);
            }
        }
    }
}
