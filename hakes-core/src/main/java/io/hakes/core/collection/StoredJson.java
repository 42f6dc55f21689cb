package io.hakes.core.collection;

import io.hakes.core.error.ErrorCode;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * Reads and writes the small documents that describe a database. Each is an object whose first field is {@code format}.
 * Unknown fields are skipped, so one that an older release may drop can be added without raising that.
 */
public final class StoredJson {
    private static final int FORMAT = 2;

    private static final JsonMapper MAPPER = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .build();

    private record Stamp(int format) {}

    private StoredJson() {}

    public static byte[] write(Object document) {
        // The stamp is spliced in, since building a tree first would be most of the cost of writing a large catalog.
        byte[] fields = MAPPER.writeValueAsBytes(document);
        byte[] stamp = ("{\"format\":" + FORMAT + (fields.length > 2 ? "," : "")).getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(stamp.length + fields.length - 1)
                .put(stamp)
                .put(fields, 1, fields.length - 1)
                .array();
    }

    /** Returns the version that a document says it has. */
    public static int formatOf(byte[] json) {
        return MAPPER.readValue(json, Stamp.class) instanceof Stamp(int format) ? format : 0;
    }

    /** Refuses a document of a later release, before its fields can be misread or written back without the new ones. */
    public static <T> T read(byte[] json, Class<T> type) {
        int format = formatOf(json);
        if (format > FORMAT) {
            throw ErrorCode.UNAVAILABLE.because("a stored " + type.getSimpleName() + " document has format version "
                    + format + ", and this release reads up to " + FORMAT + "; run the release that wrote it");
        }
        return MAPPER.readValue(json, type);
    }
}
