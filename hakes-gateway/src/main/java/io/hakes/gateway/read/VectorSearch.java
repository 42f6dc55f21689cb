package io.hakes.gateway.read;

import io.hakes.core.stage.Include;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.refine.LastHit;
import io.hakes.index.search.Effort;
import org.jspecify.annotations.Nullable;

/**
 * One search, validated.
 *
 * @param vector the query
 * @param k how many hits
 * @param filter which points may be hits, or null for all
 * @param effort how hard to try
 * @param include what each hit carries
 * @param after leaves out this hit and all before it, which still count among the k that the filter stage looks for
 * @param listed how many hits are returned, if the candidates for k are as many. Those past k have less than the recall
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
