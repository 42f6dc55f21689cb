package io.hakes.gateway.write;

import io.hakes.index.metadata.Metadata;
import io.hakes.index.segment.Lifetime;
import org.jspecify.annotations.Nullable;

/** A point on its way in, validated. */
public record Point(
        String id,
        float[] vector,
        Metadata metadata,
        @Nullable String document,
        Lifetime lifetime) {

    public Point withVector(float[] made) {
        return new Point(id, made, metadata, document, lifetime);
    }

    public Point withId(String stored) {
        return new Point(stored, vector, metadata, document, lifetime);
    }
}
