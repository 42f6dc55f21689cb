package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.http.Grant;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The part of the list of collections that a request asks for.
 *
 * @param limit the most names
 * @param after names up to this one are left out
 * @param prefix what the names start with
 */
record CollectionPage(int limit, String after, String prefix) {
    /** The ids of a page's collections by name, and the cursor of the next page if there is one. */
    record Selection(
            SortedMap<String, String> ids, @Nullable String nextCursor) {}

    /** Checks the query parameters. With none of them, the page is the whole list. */
    static CollectionPage of(@Nullable String limit, @Nullable String cursor, @Nullable String prefix) {
        return new CollectionPage(
                limit == null ? Integer.MAX_VALUE : NameCursor.limit(limit),
                NameCursor.decode(cursor, "collections"),
                requireNonNullElse(prefix, ""));
    }

    Selection select(Catalog catalog, Grant grant) {
        NavigableMap<String, String> ids = new TreeMap<>();
        catalog.named(prefix, after)
                .filter(named -> grant.covers(named.getKey()))
                .limit(limit + 1L)
                .forEach(named -> ids.put(named.getKey(), named.getValue()));
        if (ids.size() <= limit) {
            return new Selection(ids, null);
        }
        ids.pollLastEntry();
        return new Selection(ids, NameCursor.encode(ids.lastKey()));
    }
}
