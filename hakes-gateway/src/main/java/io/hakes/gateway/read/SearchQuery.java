package io.hakes.gateway.read;

import io.hakes.core.stage.Include;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.search.Fusion;
import io.hakes.index.search.HitOptions;
import io.hakes.index.search.HitSelector.Candidate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A search as its caller sees it, validated. It has one side or both.
 *
 * @param vector its vector side, of which {@link VectorSearch#k} and {@link VectorSearch#include} are not used
 * @param text the words of its keyword side
 * @param k how many hits
 * @param filter which points may be hits, or null for all
 * @param include what each hit carries
 * @param options what else is asked of the hits
 * @param fusion how two sides become one ranking
 * @param ownId that of the point that the search starts from, which is no hit
 * @param closeEnough applies the threshold on the vector side's scores
 */
public record SearchQuery(
        @Nullable VectorSearch vector,
        @Nullable String text,
        int k,
        @Nullable MetadataFilter filter,
        Include include,
        HitOptions options,
        Fusion fusion,
        @Nullable String ownId,
        Predicate<Candidate> closeEnough) {

    /** Tells whether the vector side's closest points are the hits. */
    public boolean isPlain() {
        return text == null && options.equals(HitOptions.NONE);
    }
}
