package io.hakes.client;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.core.util.JsonGeneratorDelegate;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.NullNode;

/** The wire format. The mapper is our own, so that no setting of the application changes what is sent. */
final class Json {
    /** An explicit null, for a {@link Body}, which takes Java's null to mean that the field is left out. */
    static final Object NULL = NullNode.getInstance();

    private static final JsonMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .addDecorator((factory, generator) -> new FiniteNumbers(generator))
                    // As escapes, an unpaired surrogate reaches the server, which names the field that has it.
                    .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                    .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                    .build())
            .addModule(Times.module())
            .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
            .enable(EnumFeature.READ_UNKNOWN_ENUM_VALUES_USING_DEFAULT_VALUE)
            .enable(DeserializationFeature.USE_LONG_FOR_INTS)
            .disable(
                    DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .build();

    private Json() {}

    static byte[] write(Object value) {
        try {
            return MAPPER.writeValueAsBytes(value);
        } catch (JacksonException e) {
            String field = e.getPath().stream()
                    .map(JacksonException.Reference::getPropertyName)
                    .filter(Objects::nonNull)
                    .reduce((outer, inner) -> inner)
                    .orElse("value");
            throw new IllegalArgumentException("'" + field + "' cannot be sent: " + e.getOriginalMessage(), e);
        }
    }

    static <T> T read(byte[] json, Class<T> type) {
        return MAPPER.readValue(json, type);
    }

    /** Returns base64 of little-endian float32: exact, and less than half as long as decimal text. */
    static String vector(float[] values) {
        return new String(base64(values), StandardCharsets.US_ASCII);
    }

    static byte[] base64(float[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(values.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(values);
        return Base64.getEncoder().encode(bytes.array());
    }

    /** Refuses a fraction of a second, because rounding it down would expire points early. */
    static long seconds(Duration ttl) {
        if (!ttl.equals(Duration.ofSeconds(ttl.toSeconds()))) {
            throw new IllegalArgumentException("the time to live must be whole seconds, not " + ttl);
        }
        return ttl.toSeconds();
    }

    static String name(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    static List<String> names(Collection<? extends Enum<?>> constants) {
        return constants.stream().map(Json::name).toList();
    }

    /** Jackson would write NaN as the string "NaN", and the server would store it as one. */
    private static final class FiniteNumbers extends JsonGeneratorDelegate {
        FiniteNumbers(JsonGenerator generator) {
            super(generator, false);
        }

        @Override
        public JsonGenerator writeNumber(double value) {
            check(value);
            return super.writeNumber(value);
        }

        @Override
        public JsonGenerator writeNumber(float value) {
            check(value);
            return super.writeNumber(value);
        }

        @Override
        public JsonGenerator writeArray(double[] values, int offset, int length) {
            for (int i = 0; i < length; i++) {
                check(values[offset + i]);
            }
            return super.writeArray(values, offset, length);
        }

        private static void check(double value) {
            if (!Double.isFinite(value)) {
                throw new IllegalArgumentException(value + " is not a finite number");
            }
        }
    }
}
