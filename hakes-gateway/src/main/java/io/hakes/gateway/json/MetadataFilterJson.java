package io.hakes.gateway.json;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

/** A metadata filter in a request, as parsed JSON that has not been checked against the filter language yet. */
@JsonDeserialize(using = MetadataFilterJson.Parser.class)
public record MetadataFilterJson(Map<String, @Nullable Object> fields) {
    /** Counts values over all the filters of the request. */
    static final class Parser extends ValueDeserializer<MetadataFilterJson> {
        @Override
        public MetadataFilterJson deserialize(JsonParser parser, DeserializationContext context) {
            ParseMemoryLimit memoryLimit = ParseMemoryLimit.of(context);
            return new MetadataFilterJson(PlainJson.object(parser, () -> memoryLimit.countFilterPart(parser)));
        }
    }
}
