package io.hakes.gateway.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.read.SearchResult.HybridScores;
import io.hakes.index.metadata.Metadata;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.annotation.JsonSerialize;

/** A point in a response. Parts that were not asked for are left out, and only hits have a score. */
@JsonInclude(JsonInclude.Include.NON_NULL)
record PointView(
        String id,
        @Nullable Float score,
        @Nullable Float vectorScore,
        @Nullable Float keywordScore,
        @JsonSerialize(using = Unpacker.class) @Nullable Metadata metadata,
        @Nullable String document,
        float @Nullable [] vector,
        @Nullable Instant expiresAt) {

    /** Unpacks one point's metadata at a time, as it is written. */
    static final class Unpacker extends ValueSerializer<Metadata> {
        @Override
        public void serialize(Metadata metadata, JsonGenerator out, SerializationContext context) {
            if (metadata.isEmpty()) {
                out.writeStartObject().writeEndObject();
            } else {
                context.writeValue(out, metadata.asMap());
            }
        }
    }

    static PointView of(StoredPoint point, TenantScope scope) {
        return of(point, scope, null, null, null);
    }

    static PointView hit(StoredPoint point, TenantScope scope, @Nullable HybridScores hybrid) {
        return hybrid == null
                ? of(point, scope, point.score(), null, null)
                : of(
                        point,
                        scope,
                        point.score(),
                        hybrid.vector().get(point.key()),
                        hybrid.keyword().get(point.key()));
    }

    private static PointView of(
            StoredPoint point,
            TenantScope scope,
            @Nullable Float score,
            @Nullable Float byVector,
            @Nullable Float byKeyword) {
        return new PointView(
                scope.shownId(point.id()),
                score,
                byVector,
                byKeyword,
                point.metadata(),
                point.document(),
                point.vector(),
                point.lifetime().expiresAt());
    }
}
