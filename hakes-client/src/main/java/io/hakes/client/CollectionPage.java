package io.hakes.client;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One page of the list of collections.
 *
 * @param collections the collections of this page, in the order of their names
 * @param unavailable the names on this page whose logs cannot be read, each with the reason
 * @param nextCursor what to ask for the next page with; null on the last page
 */
public record CollectionPage(
        List<CollectionInfo> collections,
        Map<String, String> unavailable,
        @Nullable String nextCursor) {}
