package io.hakes.core.http;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySourcesPropertyResolver;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class EnvironmentKeysTest {
    @Test
    void aMessageNamesTheVariableOrThePropertyThatTheUserSet() {
        assertThatThrownBy(() -> read(Map.of(), Map.of("hakes.api-key-file", "absent")))
                .hasMessageStartingWith("hakes.api-key-file cannot be read");
        assertThatThrownBy(() -> read(Map.of("HAKES_API_KEY_FILE", "absent"), Map.of()))
                .hasMessageStartingWith("HAKES_API_KEY_FILE cannot be read");
        assertThatThrownBy(() -> read(Map.of("HAKES_API_KEY", "a"), Map.of("hakes.api-key-file", "absent")))
                .hasMessage("give HAKES_API_KEY or hakes.api-key-file, not both");
        assertThatThrownBy(() -> read(Map.of("HAKES_API_KEY", "a"), Map.of("hakes.read-key", "a")))
                .hasMessage("HAKES_API_KEY and hakes.read-key must differ");
        assertThatThrownBy(() -> read(Map.of(), Map.of("hakes.read-key", "a")).require(EnvironmentKey.API))
                .hasMessageStartingWith("hakes.read-key is set");
    }

    private static EnvironmentKeys read(Map<String, Object> variables, Map<String, Object> file) {
        MutablePropertySources sources = new MutablePropertySources();
        sources.addLast(new SystemEnvironmentPropertySource("variables", variables));
        sources.addLast(new MapPropertySource("file", file));
        return new EnvironmentKeys(new PropertySourcesPropertyResolver(sources));
    }
}
