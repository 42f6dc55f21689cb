package io.hakes.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.hakes.gateway.json.MetadataFilterJson;
import io.hakes.gateway.json.MetadataJson;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.RemovableLong;
import io.hakes.gateway.json.VectorJson;
import io.swagger.v3.core.util.Json;
import io.swagger.v3.core.util.Yaml;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.parameters.Parameter;
import io.swagger.v3.oas.models.responses.ApiResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springdoc.core.utils.SpringDocUtils;
import org.springframework.core.io.ClassPathResource;

/**
 * Completes the OpenAPI document. springdoc derives the routes and schemas from the controllers. This class merges in
 * {@code openapi-text.yaml}, which has what the code cannot express: descriptions, examples and required fields.
 */
final class ApiDescription implements OpenApiCustomizer {
    private static final String SCHEMAS = "#/components/schemas/";

    // Placeholders for types with their own deserializers, whose Java fields do not describe their JSON.
    record Vector() {}

    record Filter() {}

    record Metadata() {}

    ApiDescription() {
        SpringDocUtils.getConfig()
                .replaceWithClass(PointId.class, String.class)
                .replaceWithClass(RemovableLong.class, Long.class)
                .replaceWithClass(VectorJson.class, Vector.class)
                .replaceWithClass(MetadataFilterJson.class, Filter.class)
                .replaceWithClass(MetadataJson.class, Metadata.class)
                .replaceWithClass(io.hakes.index.metadata.Metadata.class, Metadata.class);
    }

    @Override
    public void customise(OpenAPI api) {
        ObjectNode text = readText();
        ObjectNode document = Json.mapper().valueToTree(api);
        rename(document, text.remove("x-names"));
        JsonNode fields = text.remove("x-fields");
        document.findValues("properties")
                .forEach(properties -> properties.properties().stream()
                        .filter(field -> fields.has(field.getKey()))
                        .forEach(field ->
                                ((ObjectNode) field.getValue()).set("description", fields.get(field.getKey()))));
        // Enum values are in lower case, as StrictJson reads and writes them.
        document.findParents("enum")
                .forEach(schema -> ((ObjectNode) schema)
                        .set(
                                "enum",
                                Json.mapper()
                                        .valueToTree(schema.get("enum")
                                                .valueStream()
                                                .map(value -> value.asText().toLowerCase(Locale.ROOT))
                                                .toList())));
        overlay(document, text);

        OpenAPI whole = Json.mapper().convertValue(document, OpenAPI.class);
        api.info(whole.getInfo())
                .servers(whole.getServers())
                .tags(whole.getTags())
                .security(whole.getSecurity())
                .paths(whole.getPaths())
                .components(whole.getComponents());
        api.getPaths().values().forEach(path -> path.readOperations().forEach(ApiDescription::addCommonParts));
    }

    private static ObjectNode readText() {
        try (InputStream text = new ClassPathResource("openapi-text.yaml", ApiDescription.class).getInputStream()) {
            return (ObjectNode) Yaml.mapper().readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void rename(ObjectNode document, JsonNode names) {
        UnaryOperator<String> better = name -> names.path(name).asText(name.replaceFirst("View$", ""));
        document.findParents("$ref")
                .forEach(reference -> ((ObjectNode) reference)
                        .put(
                                "$ref",
                                SCHEMAS
                                        + better.apply(
                                                reference.get("$ref").asText().substring(SCHEMAS.length()))));
        ObjectNode components = document.withObjectProperty("components");
        components
                .remove("schemas")
                .properties()
                .forEach(schema ->
                        components.withObjectProperty("schemas").set(better.apply(schema.getKey()), schema.getValue()));
    }

    private static void addCommonParts(Operation operation) {
        operation.getTags().replaceAll(tag -> tag.replace("-controller", ""));
        operation.getResponses().addApiResponse("default", new ApiResponse().$ref("#/components/responses/Problem"));
        if (operation.getParameters() != null) {
            operation
                    .getParameters()
                    .replaceAll(parameter -> new Parameter().$ref("#/components/parameters/" + parameter.getName()));
        }
    }

    /** Merges objects recursively. A null removes a field, and a string merged into an object sets its description. */
    private static void overlay(ObjectNode target, JsonNode text) {
        text.properties().forEach(field -> {
            JsonNode value = field.getValue();
            if (value.isNull()) {
                target.remove(field.getKey());
            } else if (!(target.get(field.getKey()) instanceof ObjectNode existing) || value.isBoolean()) {
                target.set(field.getKey(), value);
            } else if (value.isTextual()) {
                existing.set("description", value);
            } else {
                overlay(existing, value);
            }
        });
    }
}
