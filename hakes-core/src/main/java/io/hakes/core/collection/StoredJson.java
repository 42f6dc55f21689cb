package io.hakes.core.collection;

import io.hakes.core.error.ErrorCode;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * Reads and writes the stored JSON documents, such as the catalog and a collection's state. Each is an object whose
 * first field, {@code format}, is the format version. Unknown fields are skipped, so a new field needs no new version
 * if an older release can safely drop it.
 */
public final class StoredJson {
    private static final int FORMAT = 2;

    private static final JsonMapper MAPPER = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .build();

    private record FormatField(int format) {}

    private StoredJson() {}

    public static byte[] write(Object document) {
        // Splice the format field into the bytes. Building a JSON tree would be most of the cost for a large catalog.
        byte[] fields = MAPPER.writeValueAsBytes(document);
        byte[] prefix = ("{\"format\":" + FORMAT + (fields.length > 2 ? "," : "")).getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(prefix.length + fields.length - 1)
                .put(prefix)
                .put(fields, 1, fields.length - 1)
                .array();
    }

    /** Returns a document's format version, or 0 if it has none. */
    public static int formatOf(byte[] json) {
        return MAPPER.readValue(json, FormatField.class) instanceof FormatField(int format) ? format : 0;
    }

    /**
     * Parses a document. One with a later format is refused, since it could be misread, or written back without its new
     * fields.
     */
    public static <T> T read(byte[] json, Class<T> type) {
        int format = formatOf(json);
        if (format > FORMAT) {
            throw ErrorCode.UNAVAILABLE.because("a stored " + type.getSimpleName() + " document has format version "
                    + format + ", and this release reads up to " + FORMAT + "; run the release that wrote it");
        }
        return MAPPER.readValue(json, type);
    }
}
