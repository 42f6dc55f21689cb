package io.hakes.server.compat;

import io.hakes.index.compat.Surface;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/**
 * What an OpenAPI document promises. A schema is read once for each way that it travels: a limit on a request is a
 * demand on the caller, and the same limit on an answer is an offer.
 */
final class RestSurface {
    private enum Way {
        REQUEST,
        ANSWER
    }

    private final Surface surface = new Surface();
    private final Set<String> seen = new HashSet<>();
    private final JsonNode document;

    private RestSurface(JsonNode document) {
        this.document = document;
    }

    static Surface of(JsonNode document) {
        RestSurface rest = new RestSurface(document);
        document.at("/components/securitySchemes")
                .forEachEntry((name, scheme) -> rest.surface.offers(
                        "security " + name,
                        scheme.path("type").asString("") + " "
                                + scheme.path("scheme").asString("")));
        document.get("paths")
                .forEachEntry((path, operations) -> operations.forEachEntry((method, operation) ->
                        rest.operation(path + " " + method.toUpperCase(Locale.ROOT), operation)));
        return rest.surface;
    }

    private void operation(String route, JsonNode operation) {
        surface.offers(route, "operation " + operation.get("operationId").asString());
        for (JsonNode reference : operation.path("parameters")) {
            JsonNode parameter = resolved(reference);
            String name =
                    parameter.get("in").asString() + " " + parameter.get("name").asString();
            schema(Way.REQUEST, route + " " + name, parameter.get("schema"));
            if (parameter.path("required").asBoolean(false)) {
                surface.demands(route, name);
            }
        }
        JsonNode body = resolved(operation.path("requestBody"));
        content(Way.REQUEST, route + " body", body);
        if (body.path("required").asBoolean(false)) {
            surface.demands(route, "a body");
        }
        operation.get("responses").forEachEntry((status, response) -> {
            surface.offers(route, "answers " + status);
            content(Way.ANSWER, route + " " + status, resolved(response));
        });
    }

    private void content(Way way, String thing, JsonNode message) {
        message.path("content").forEachEntry((type, media) -> schema(way, thing + " " + type, media.path("schema")));
    }

    private void schema(Way way, String thing, JsonNode schema) {
        schema.forEachEntry((keyword, value) -> {
            switch (keyword) {
                case "description", "example", "title", "deprecated" -> {}
                case "$ref" -> {
                    String name = value.asString().substring(value.asString().lastIndexOf('/') + 1);
                    String named = way.name().toLowerCase(Locale.ROOT) + " " + name;
                    surface.offers(thing, name);
                    if (seen.add(named)) {
                        schema(way, named, resolved(schema));
                    }
                }
                case "type" -> surface.offers(thing, (value.asString() + " " + format(schema)).strip());
                case "format" -> {}
                case "default" -> surface.offers(thing, "default " + value);
                case "properties" -> value.forEachEntry((field, type) -> schema(way, thing + "." + field, type));
                case "items" -> schema(way, thing + "[]", value);
                case "required" -> value.forEach(field -> narrows(way, thing, "field " + field.asString()));
                case "enum" -> {
                    narrows(way, thing, "a listed value");
                    value.forEach(constant -> surface.offers(thing, "value " + constant.asString()));
                }
                case "oneOf" -> {
                    value.forEach(choice -> schema(way, thing, choice));
                    if (way == Way.ANSWER) {
                        surface.demands(thing, "telling " + value.size() + " forms apart");
                    }
                }
                case "nullable" -> widens(way, thing, "null", value.asBoolean());
                case "additionalProperties" -> {
                    schema(way, thing + ".*", value);
                    widens(way, thing, "any field", value.isObject() || value.asBoolean());
                }
                default -> narrows(way, thing, keyword + " " + value);
            }
        });
    }

    private void narrows(Way way, String thing, String limit) {
        if (way == Way.REQUEST) {
            surface.demands(thing, limit);
        } else {
            surface.offers(thing, "always has " + limit);
        }
    }

    private void widens(Way way, String thing, String what, boolean allowed) {
        if (allowed && way == Way.REQUEST) {
            surface.offers(thing, "takes " + what);
        } else if (allowed) {
            surface.demands(thing, "expecting " + what);
        }
    }

    private JsonNode resolved(JsonNode node) {
        return node.has("$ref") ? document.at(node.get("$ref").asString().substring(1)) : node;
    }

    private static String format(JsonNode schema) {
        return schema.has("format") ? schema.get("format").asString() : "";
    }
}
