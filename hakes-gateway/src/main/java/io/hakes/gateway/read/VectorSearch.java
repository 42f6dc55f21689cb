package io.hakes.gateway.read;

import io.hakes.core.stage.Include;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.refine.LastHit;
import io.hakes.index.search.Effort;
import org.jspecify.annotations.Nullable;

/**
 * One validated nearest-neighbour search, as {@link VectorSearcher} takes it.
 *
 * @param vector the query
 * @param k how many hits
 * @param filter which points may be hits, or null for all
 * @param effort a recall target, an explicit tuning, or an exact search
 * @param include which parts of a point each hit carries
 * @param after leaves out this hit and all before it, which still count among the k that the filter stage looks for
 * @param listed how many hits to return, if the search for k has that many candidates. The recall target applies only
 *     to the first k
 */
public record VectorSearch(
        float[] vector,
        int k,
        @Nullable MetadataFilter filter,
        Effort effort,
        Include include,
        @Nullable LastHit after,
        int listed) {

    public VectorSearch(float[] vector, int k, @Nullable MetadataFilter filter, Effort effort, Include include) {
        this(vector, k, filter, effort, include, null, k);
    }
}
