package io.hakes.transfer.row;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;

/**
 * A point, as it is read from a file or from a scroll's answer.
 *
 * @param vector empty if the server is to make it from the document
 * @param expiresAt in RFC 3339
 * @param tenant null unless the file or a flag names one
 */
public record Point(
        String id,
        float[] vector,
        @Nullable Map<String, Object> metadata,
        @Nullable String document,
        @Nullable String expiresAt,
        @Nullable String tenant) {

    /** The column of an export's tenants. No metadata key starts with "$", so no other file can mean that by it. */
    public static final String TENANT = "$tenant";

    /** Takes a point that the client has read. */
    public static Point of(io.hakes.client.Point stored) {
        String expiry = stored.expiresAt() instanceof Instant time ? time.toString() : null;
        return new Point(stored.id(), stored.vector(), stored.metadata(), stored.document(), expiry, null);
    }

    public Point withTenant(String name) {
        return new Point(id, vector, metadata, document, expiresAt, name);
    }

    /** Returns the point for the client to write. Its tenant is the request's. */
    public io.hakes.client.Point toClient() {
        // RFC 3339 allows a space for the T, and Java does not.
        Instant expiry = expiresAt == null
                ? null
                : OffsetDateTime.parse(expiresAt.replace(' ', 'T')).toInstant();
        return new io.hakes.client.Point(id, vector, metadata == null ? Map.of() : metadata, document, expiry);
    }

    public boolean hasVector() {
        return vector.length > 0;
    }

    /** Returns the vector as little-endian float32. */
    public byte[] vectorBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(vector);
        return bytes.array();
    }

    /** Writes the point as an export and a dry run have it. They differ in how they write the vector's value. */
    public void writeJson(JsonGenerator out, Runnable vectorWriter) {
        out.writeStartObject().writeStringProperty("id", id);
        if (tenant != null) {
            out.writeStringProperty(TENANT, tenant);
        }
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
