package io.hakes.gateway.json;

import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;

/** Reads a point's document, and counts it against the memory that its request may take. */
public final class DocumentJson extends ValueDeserializer<String> {
    @Override
    public String deserialize(JsonParser parser, DeserializationContext context) {
        String document = context.readValue(parser, String.class);
        ParseMemoryLimit.of(context).store(parser, document.length());
        return document;
    }
}
