package io.hakes.gateway.json;

import io.hakes.index.metadata.MetadataPatch;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

/**
 * The metadata of one point in a request, converted to its packed form as soon as it is parsed.
 *
 * @param patch returns the metadata, or throws its validation error. The error is deferred until the point's id is
 *     known, so that the message can include it
 */
@JsonDeserialize(using = MetadataJson.Parser.class)
public record MetadataJson(Supplier<MetadataPatch> patch) {
    /** Fails as soon as there are more values than the size limit has bytes. */
    static final class Parser extends ValueDeserializer<MetadataJson> {
        @Override
        public MetadataJson deserialize(JsonParser parser, DeserializationContext context) {
            ParseMemoryLimit memoryLimit = ParseMemoryLimit.of(context);
            long limit = memoryLimit.limits.metadata().toBytes();
            AtomicLong values = new AtomicLong();
            Map<String, @Nullable Object> fields = PlainJson.object(parser, () -> {
                if (values.incrementAndGet() > limit) {
                    throw InvalidValueException.pastLimit(parser, "is larger than the limit of " + limit + " bytes");
                }
            });
            try {
                MetadataPatch patch = MetadataPatch.of(fields);
                memoryLimit.countBytes(parser, patch.size());
                return new MetadataJson(() -> patch);
            } catch (IllegalArgumentException e) {
                return new MetadataJson(() -> {
                    throw e;
                });
            }
        }
    }
}
