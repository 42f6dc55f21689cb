package io.hakes.gateway.write;

import io.hakes.index.metadata.Metadata;
import io.hakes.index.segment.Lifetime;
import org.jspecify.annotations.Nullable;

/** A validated point that is about to be upserted. */
public record IncomingPoint(
        String id,
        float[] vector,
        Metadata metadata,
        @Nullable String document,
        Lifetime lifetime) {

    public IncomingPoint withVector(float[] made) {
        return new IncomingPoint(id, made, metadata, document, lifetime);
    }

    public IncomingPoint withId(String stored) {
        return new IncomingPoint(stored, vector, metadata, document, lifetime);
    }
}
