package io.hakes.gateway.json;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

/**
 * A number in a PATCH request that an explicit JSON null removes. An omitted field is a Java null instead, and an
 * explicit null is an instance whose value is null.
 */
@JsonDeserialize(using = RemovableLong.Parser.class)
public record RemovableLong(@Nullable Long value) {

    /** Tells null from absence, which Jackson otherwise reads alike. */
    static final class Parser extends ValueDeserializer<RemovableLong> {

        @Override
        public RemovableLong deserialize(JsonParser parser, DeserializationContext context) {
            return new RemovableLong(context.readValue(parser, Long.class));
        }

        @Override
        public RemovableLong getNullValue(DeserializationContext context) {
            return new RemovableLong(null);
        }

        @Override
        public @Nullable Object getAbsentValue(DeserializationContext context) {
            return null;
        }
    }
}
