package io.hakes.gateway.json;

import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;

/** The deserializer for a point's document. It counts the document against the request's {@link ParseMemoryLimit}. */
public final class DocumentDeserializer extends ValueDeserializer<String> {
    @Override
    public String deserialize(JsonParser parser, DeserializationContext context) {
        String document = context.readValue(parser, String.class);
        ParseMemoryLimit.of(context).countBytes(parser, document.length());
        return document;
    }
}
