package io.hakes.gateway.json;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

/** A filter in a request, not yet checked against the filter language. */
@JsonDeserialize(using = FilterJson.Parser.class)
public record FilterJson(Map<String, @Nullable Object> fields) {
    /** Counts values over all the filters of the request. */
    static final class Parser extends ValueDeserializer<FilterJson> {
        @Override
        public FilterJson deserialize(JsonParser parser, DeserializationContext context) {
            Allowance allowance = Allowance.of(context);
            return new FilterJson(PlainJson.object(parser, () -> allowance.countFilterPart(parser)));
        }
    }
}
