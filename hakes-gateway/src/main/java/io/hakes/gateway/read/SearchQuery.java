package io.hakes.gateway.read;

import io.hakes.core.stage.Include;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.search.Fusion;
import io.hakes.index.search.HitOptions;
import io.hakes.index.search.HitSelector.Candidate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A validated search request of any kind. It has a {@link VectorSearch} (its vector side), a text (its keyword side),
 * or both if it is a hybrid search. It is called plain if it has no text and no {@link HitOptions}.
 *
 * @param vector its vector side. Unless the search is plain, {@link VectorSearch#k} and {@link VectorSearch#include}
 *     are ignored
 * @param text the words of its keyword side
 * @param k how many hits
 * @param filter which points may be hits, or null for all
 * @param include which parts of a point each hit carries
 * @param options the offset, cursor, grouping and diversity of the hits
 * @param fusion how the two sides are combined into one ranking
 * @param ownId the id of the point that a search by id starts from, which is excluded from the hits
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

    /** Tells whether this is a plain search: a vector search whose hits are simply the nearest points. */
    public boolean isPlain() {
        return text == null && options.equals(HitOptions.NONE);
    }
}
