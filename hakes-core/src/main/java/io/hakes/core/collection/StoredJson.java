package io.hakes.core.collection;

import io.hakes.core.error.ErrorCode;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads and writes the small documents that describe a database. Each is an object whose first field is {@code format}.
 * Unknown fields are skipped, so one that an older release may drop can be added without raising that.
 */
public final class StoredJson {
    private static final int FORMAT = 1;

    private static final JsonMapper MAPPER = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .build();

    private record Stamp(int format) {}

    private StoredJson() {}

    public static byte[] write(Object document) {
        ObjectNode fields = MAPPER.valueToTree(document);
        return MAPPER.writeValueAsBytes(
                MAPPER.createObjectNode().put("format", FORMAT).setAll(fields));
    }

    /** Refuses a document of a later release, before its fields can be misread or written back without the new ones. */
    public static <T> T read(byte[] json, Class<T> type) {
        if (MAPPER.readValue(json, Stamp.class) instanceof Stamp(int format) && format > FORMAT) {
            throw ErrorCode.UNAVAILABLE.because("a stored " + type.getSimpleName() + " document has format version "
                    + format + ", and this release reads up to " + FORMAT + "; run the release that wrote it");
        }
        return MAPPER.readValue(json, type);
    }
}
