package io.hakes.gateway.embed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

class EndpointSettingsTest {
    @ParameterizedTest
    @CsvSource({
        "url, ''",
        "url, ftp://localhost/v1",
        "url, http://me:secret@localhost/v1",
        "model, ' '",
        "key, two secret words",
        "dimension, 0",
        "batch-size, 2049",
        "concurrency, 0",
        "timeout, 0s"
    })
    void aWrongSettingIsNamedAndItsValueIsNotShown(String property, String value) {
        EmbedderProperties.Endpoint endpoint = endpoint(property, value);
        assertThatThrownBy(() -> endpoint.check("e"))
                .hasMessageStartingWith("hakes.embedders.e." + property + " ")
                .hasMessageNotContaining("secret");
        assertThat(endpoint.toString()).doesNotContain("secret");
    }

    @ParameterizedTest
    @CsvSource({
        "http://localhost:1/v1, http://localhost:1/v1/embeddings",
        "http://localhost:1/v1/, http://localhost:1/v1/embeddings",
        "http://localhost:1, http://localhost:1/embeddings",
        "https://localhost/a%20b/embeddings?version=2, https://localhost/a%20b/embeddings?version=2"
    })
    void theUrlIsTheBaseOrTheWholeAddress(String url, URI address) {
        assertThat(endpoint("url", url).address()).isEqualTo(address);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            7                             | 7000
            0.5                           | 500
            Tue, 01 Jan 2030 00:00:09 GMT | 9000
            Mon, 31 Dec 2029 00:00:00 GMT | 0
            99999999999999999999999       | 300000
            -1                            | 0
            soon                          | 0
            """)
    void retryAfterIsSecondsOrADateWithinFiveMinutes(String header, long millis) {
        assertThat(EndpointClient.retryAfter(header, Instant.parse("2030-01-01T00:00:00Z")))
                .hasMillis(millis);
    }

    private static EmbedderProperties.Endpoint endpoint(String property, String value) {
        Map<String, String> settings = new HashMap<>(Map.of("e.url", "http://localhost/v1", "e.model", "toy"));
        settings.put("e." + property, value);
        return new Binder(new MapConfigurationPropertySource(settings))
                .bind("e", EmbedderProperties.Endpoint.class)
                .get();
    }
}
