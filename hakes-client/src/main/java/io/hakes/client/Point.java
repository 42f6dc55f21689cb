package io.hakes.client;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A vector with its id. In an answer, a part that was not included is empty, or null for the document.
 *
 * @param id 1 to 512 bytes in UTF-8
 * @param vector not copied, so leave it unchanged until its write is over
 * @param metadata strings, numbers, booleans, and lists and maps of these, up to 16 deep; numbers come back as
 *     {@code Long} or {@code Double}
 * @param document text that is stored and returned, and that a keyword index makes searchable
 * @param expiresAt when the point disappears, kept to the millisecond; null leaves that to the collection's time to
 *     live, if it has one
 */
public record Point(
        String id,
        float[] vector,
        Map<String, Object> metadata,
        @Nullable String document,
        @Nullable Instant expiresAt) {

    public Point {
        requireNonNull(id, "id");
        requireNonNull(vector, "vector");
        metadata = Collections.unmodifiableMap(new LinkedHashMap<>(metadata));
    }

    /** Makes a point that has no expiry of its own. */
    public Point(String id, float[] vector, Map<String, Object> metadata, @Nullable String document) {
        this(id, vector, metadata, document, null);
    }

    public static Point of(String id, float... vector) {
        return new Point(id, vector, Map.of(), null);
    }

    /** Makes a point without a vector, for a collection that has an embedder. */
    public static Point ofDocument(String id, String document) {
        return new Point(id, new float[0], Map.of(), document);
    }

    /** Adds one entry to the metadata. */
    public Point with(String key, Object value) {
        return with(Collections.singletonMap(key, value));
    }

    /** Adds entries to the metadata. */
    public Point with(Map<String, ?> entries) {
        Map<String, Object> merged = new LinkedHashMap<>(metadata);
        merged.putAll(entries);
        return new Point(id, vector, merged, document, expiresAt);
    }

    public Point withDocument(@Nullable String text) {
        return new Point(id, vector, metadata, text, expiresAt);
    }

    /** Sets when the point expires, in place of the collection's time to live. */
    public Point withExpiresAt(@Nullable Instant time) {
        return new Point(id, vector, metadata, document, time);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Point point
                && id.equals(point.id)
                && Arrays.equals(vector, point.vector)
                && metadata.equals(point.metadata)
                && Objects.equals(document, point.document)
                && Objects.equals(expiresAt, point.expiresAt);
    }

    @Override
    public int hashCode() {
        return Objects.hash(id, Arrays.hashCode(vector), metadata, document, expiresAt);
    }

    @Override
    public String toString() {
        return "Point[id=" + id + ", vector=float[" + vector.length + "], metadata=" + metadata + ", document="
                + document + (expiresAt == null ? "" : ", expiresAt=" + expiresAt) + "]";
    }
}
