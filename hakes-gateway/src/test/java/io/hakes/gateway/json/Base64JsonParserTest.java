package io.hakes.gateway.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.Seeds;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.json.JsonMapper;

class Base64JsonParserTest {
    private final JsonMapper mapper = StrictJson.mapper(new Binder(new MapConfigurationPropertySource(Map.of()))
            .bindOrCreate("hakes.limits", LimitProperties.class));
    private final Random random = Seeds.random(1);

    /** Every padding and alignment, both sides of the parser's window, and enough to cross its buffer many times. */
    private final List<float[]> vectors = IntStream.concat(
                    IntStream.concat(IntStream.range(0, 20), IntStream.of(6143, 6144, 6145, 16_384)),
                    random.ints(40, 700, 1600))
            .mapToObj(this::vector)
            .toList();

    private final String json =
            vectors.stream().map(vector -> '"' + base64(vector) + '"').collect(Collectors.joining(", ", "[", "]"));

    @Test
    void aPlainStringIsDecodedInPlaceAndOneWithAnEscapeIsLeftUntouched() {
        byte[] body = "[\"AAECAw==\", \"AA\\\"A\", 5]".getBytes(UTF_8);
        for (JsonParser opened : List.of(mapper.createParser(body), mapper.createParser(trickle(body, 3)))) {
            try (Base64JsonParser parser = (Base64JsonParser) opened) {
                parser.nextToken();
                parser.nextToken();
                assertThat(parser.decodeInPlace()).isEqualTo(ByteBuffer.wrap(new byte[] {0, 1, 2, 3}));
                parser.nextToken();
                assertThat(parser.decodeInPlace()).isNull();
                assertThat(parser.getString()).isEqualTo("AA\"A");
                assertThat(parser.nextToken()).isEqualTo(JsonToken.VALUE_NUMBER_INT);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 4099, Integer.MAX_VALUE})
    void vectorsAreTheSameHoweverTheBodyIsCut(int bytesAtOnce) {
        assertAllRead(json.getBytes(UTF_8), bytesAtOnce);
    }

    @Test
    void escapedCharactersOfBase64StillCount() {
        assertAllRead(json.replace("/", "\\/").replace("+", "\\" + "u002B").getBytes(UTF_8), 4099);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void otherEncodingsAndByteOrderMarksAreStillDetected(String name) {
        assertAllRead(json.getBytes(Charset.forName(name)), 4099);
        assertAllRead(((char) 0xFEFF + json).getBytes(Charset.forName(name)), 4099);
    }

    @ParameterizedTest
    @ValueSource(strings = {" x]", ",\n \"AAAAAA==\" ?]", ", \"AAAA"})
    void anErrorAfterManyVectorsIsAtTheLineAndColumnWhereJacksonFindsIt(String end) {
        byte[] body = (json.substring(0, json.length() - 1) + end).getBytes(UTF_8);

        JacksonException ours = catchThrowableOfType(
                JacksonException.class, () -> mapper.readValue(trickle(body, 4099), VectorJson[].class));
        JacksonException plain =
                catchThrowableOfType(JacksonException.class, () -> new JsonMapper().readTree(trickle(body, 4099)));

        assertThat(ours.getOriginalMessage()).isEqualTo(plain.getOriginalMessage());
        assertThat(ours.getLocation().getLineNr()).isEqualTo(plain.getLocation().getLineNr());
        assertThat(ours.getLocation().getColumnNr())
                .isEqualTo(plain.getLocation().getColumnNr());
    }

    @Test
    void aCharacterThatIsNotBase64IsNamedWithItsPlace() {
        assertThatThrownBy(() -> mapper.readValue("\"AAAA\\nAA==\"".getBytes(UTF_8), VectorJson.class))
                .hasMessageContaining("is a string, but not base64: it has U+000A at index 4");
    }

    private void assertAllRead(byte[] body, int bytesAtOnce) {
        assertThat(mapper.readValue(trickle(body, bytesAtOnce), VectorJson[].class))
                .extracting(VectorJson::values)
                .containsExactlyElementsOf(vectors);
        assertThat(mapper.readValue(body, VectorJson[].class))
                .extracting(VectorJson::values)
                .containsExactlyElementsOf(vectors);
    }

    private static InputStream trickle(byte[] body, int bytesAtOnce) {
        return new ByteArrayInputStream(body) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
                return super.read(into, offset, Math.min(length, bytesAtOnce));
            }
        };
    }

    private float[] vector(int dimension) {
        float[] vector = new float[dimension];
        for (int i = 0; i < dimension; i++) {
            vector[i] = (float) random.nextGaussian();
        }
        return vector;
    }

    private static String base64(float[] vector) {
        ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(vector);
        return Base64.getEncoder().encodeToString(bytes.array());
    }
}
