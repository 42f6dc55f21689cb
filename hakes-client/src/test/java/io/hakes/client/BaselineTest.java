package io.hakes.client;

import io.hakes.index.compat.JavaSurface;
import io.hakes.index.compat.Surface;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Holds the client to what earlier releases promised. */
class BaselineTest {
    @Test
    void theJavaApiKeepsItsPromises() throws Exception {
        JavaSurface.of(name -> !name.equals("io.hakes.client.cloud")).check("java-client.txt");
    }

    @Test
    void thePropertiesKeepTheirPromises() throws Exception {
        Surface surface = new Surface();
        JsonNode metadata = JsonMapper.shared()
                .readTree(JavaSurface.CLASSES.resolve("META-INF/spring-configuration-metadata.json"));
        for (JsonNode property : metadata.get("properties")) {
            String name = property.get("name").asString();
            surface.offers(name, property.get("type").asString());
            if (property.has("defaultValue")) {
                surface.offers(name, "default " + property.get("defaultValue").asString());
            }
        }
        surface.check("client-properties.txt");
    }
}
