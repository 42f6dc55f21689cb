package io.hakes.core.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.file.FileRegistry;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryEntryTest {
    private FileRegistry registry;
    private RegistryEntry<Catalog> catalog;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        registry = new FileRegistry(directory);
        catalog = Catalog.in(registry);
    }

    @AfterEach
    void close() {
        registry.close();
    }

    @Test
    void itStartsWithItsFormatVersion() {
        catalog.update(now -> now.withCollection("docs", "id")).block();
        assertThat(stored()).startsWith("{\"format\":2,\"collections\":{\"docs\":\"id\"}");
    }

    @Test
    void aFieldThatALaterReleaseAddedIsSkipped() {
        store("{\"format\": 1, \"later\": [{}], \"collections\": {\"docs\": \"id\"}, \"aliases\": {}}");
        assertThat(catalog.read().block().resolve("docs")).contains("id");
    }

    @Test
    void aLaterFormatIsRefusedAndLeftAsItIs() {
        String later = "{\"collections\": [\"of another shape\"], \"format\": 3}";
        store(later);
        assertThatThrownBy(catalog.update(now -> now.withCollection("docs", "id"))::block)
                .hasMessageContaining("Catalog document has format version 3, and this release reads up to 2");
        assertThat(stored()).isEqualTo(later);
    }

    private void store(String json) {
        registry.replace("catalog", 0, json.getBytes(UTF_8)).block();
    }

    private String stored() {
        return new String(registry.read("catalog").block().content(), UTF_8);
    }
}
