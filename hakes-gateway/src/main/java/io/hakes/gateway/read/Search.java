package io.hakes.gateway.read;

import io.hakes.core.stage.Include;
import io.hakes.index.metadata.Filter;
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
 */
public record Search(float[] vector, int k, @Nullable Filter filter, Effort effort, Include include) {}
