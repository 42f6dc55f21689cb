package io.hakes.transfer.row;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/**
 * A point, as it is read from a file or from a scroll's answer.
 *
 * @param vector empty if the server is to make it from the document
 * @param expiresAt in RFC 3339
 */
public record Point(
        String id,
        float[] vector,
        @Nullable Map<String, Object> metadata,
        @Nullable String document,
        @Nullable String expiresAt) {

    public boolean hasVector() {
        return vector.length > 0;
    }

    /** Returns the vector as little-endian float32. */
    public byte[] vectorBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(vector);
        return bytes.array();
    }

    /** Writes the point as an upsert and an export have it. They differ in how they write the vector's value. */
    public void writeJson(JsonGenerator out, Runnable vectorWriter) {
        out.writeStartObject().writeStringProperty("id", id);
        if (hasVector()) {
            out.writeName("vector");
            vectorWriter.run();
        }
        // An import takes expiresAt for the point's own only beside a metadata object, so that may not be left out.
        if ((metadata != null && !metadata.isEmpty()) || expiresAt != null) {
            out.writePOJOProperty("metadata", metadata == null ? Map.of() : metadata);
        }
        if (document != null) {
            out.writeStringProperty("document", document);
        }
        if (expiresAt != null) {
            out.writeStringProperty("expiresAt", expiresAt);
        }
        out.writeEndObject();
    }
}
