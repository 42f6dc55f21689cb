package io.hakes.index.embedded;

import io.hakes.index.metadata.Metadata;
import io.hakes.index.segment.Lifetime;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A vector under an id, with metadata to filter on and a document to get back. Immutable.
 *
 * <pre>{@code Point.of("tea", vector).withMetadata(Map.of("price", 3)).withDocument("Green tea")}</pre>
 */
public final class Point {
    private final String id;

    /** Never changed, and never handed out. */
    final float[] values;

    final Metadata fields;
    final @Nullable String text;

    final Lifetime lifetime;

    Point(String id, float[] values, Metadata fields, @Nullable String text, Lifetime lifetime) {
        this.lifetime = lifetime;
        this.id = id;
        this.values = values;
        this.fields = fields;
        this.text = text;
    }

    /** Makes a point with no metadata and no document. An index checks the id and the vector when it is given them. */
    public static Point of(String id, float[] vector) {
        return new Point(Objects.requireNonNull(id, "id"), vector.clone(), Metadata.EMPTY, null, Lifetime.UNTIMED);
    }

    /**
     * Returns a copy that has this metadata in place of any other. A value is a string, a number, a boolean, or a list
     * or a map of values, up to 16 deep. A null value means that the key is absent; within a list or a map it is kept.
     *
     * @throws IllegalArgumentException naming the key, if it or its value cannot be stored
     */
    public Point withMetadata(Map<String, ? extends @Nullable Object> metadata) {
        return new Point(id, values, Metadata.of(metadata), text, lifetime);
    }

    /**
     * Returns a copy that has this document, or none if it is null.
     *
     * @throws IllegalArgumentException if the text has half of a surrogate pair, which could not be stored as it is
     */
    public Point withDocument(@Nullable String document) {
        if (document != null && !WriteChecks.isValidUnicode(document)) {
            throw new IllegalArgumentException("point " + id + ": the document has an unpaired surrogate");
        }
        return new Point(id, values, fields, document, lifetime);
    }

    /**
     * Returns a copy that expires at this time, to the millisecond, or never if it is null. From then on it is in no
     * answer or count, and the next {@link HakesIndex#checkpoint} deletes it.
     */
    public Point withExpiresAt(@Nullable Instant time) {
        return new Point(id, values, fields, text, time == null ? Lifetime.UNTIMED : Lifetime.until(time));
    }

    /** Returns the id. */
    public String id() {
        return id;
    }

    /** Returns a copy of the vector, as it was given. */
    public float[] vector() {
        return values.clone();
    }

    /** Returns the metadata, which cannot be changed. Whole numbers are {@code Long}s, and others {@code Double}s. */
    public Map<String, Object> metadata() {
        return fields.asMap();
    }

    /** Returns the document, if there is one. */
    public Optional<String> document() {
        return Optional.ofNullable(text);
    }

    /** Returns when the point expires, if it does. */
    public Optional<Instant> expiresAt() {
        return Optional.ofNullable(lifetime.expiresAt());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Point that
                && id.equals(that.id)
                && Arrays.equals(values, that.values)
                && fields.equals(that.fields)
                && Objects.equals(text, that.text)
                && lifetime.equals(that.lifetime);
    }

    @Override
    public int hashCode() {
        return Objects.hash(id, Arrays.hashCode(values), fields, text, lifetime);
    }

    @Override
    public String toString() {
        return "Point[id=" + id + ", vector=float[" + values.length + "], metadata=" + fields
                + (text == null ? "" : ", document=" + text)
                + expiresAt().map(time -> ", expiresAt=" + time).orElse("") + "]";
    }
}
