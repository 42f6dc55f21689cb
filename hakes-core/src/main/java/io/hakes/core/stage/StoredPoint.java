package io.hakes.core.stage;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.segment.Lifetime;
import org.jspecify.annotations.Nullable;

/**
 * One row of a point, as a stage returns it. Parts that were not asked for are null.
 *
 * @param key its row key
 * @param origin the row key of the upsert that it descends from, which a metadata update leaves unchanged
 * @param id its id
 * @param score its exact score, in the response to a search
 * @param metadata its metadata
 * @param document its document, if it has one
 * @param vector its vector, as it was given
 * @param lifetime when it expires
 * @param bytes about how much it adds to the size of a response
 */
public record StoredPoint(
        long key,
        long origin,
        String id,
        float score,
        @Nullable Metadata metadata,
        @Nullable String document,
        float @Nullable [] vector,
        Lifetime lifetime,
        int bytes) {

    public StoredPoint withScore(float exact) {
        return new StoredPoint(key, origin, id, exact, metadata, document, vector, lifetime, bytes);
    }

    /** Throws if a response has grown past its limit. */
    public static void checkAnswerSize(long bytes, long limit) {
        if (bytes > limit) {
            throw ErrorCode.LIMIT_EXCEEDED.because("the answer would be larger than the limit of " + limit
                    + " bytes; ask for fewer points, or include less");
        }
    }
}
