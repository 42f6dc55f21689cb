package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.catalog.Catalog;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The paging parameters of a request to list collections, with the code that selects that page of results from the
 * catalog.
 *
 * @param limit the maximum number of names
 * @param after names up to this one are left out
 * @param prefix what the names start with
 */
record CollectionPageRequest(int limit, String after, String prefix) {
    /** The ids of a page's collections by name, and the cursor of the next page if there is one. */
    record Selection(
            SortedMap<String, String> ids, @Nullable String nextCursor) {}

    /** Checks the query parameters. With none of them, the page is the whole list. */
    static CollectionPageRequest of(@Nullable String limit, @Nullable String cursor, @Nullable String prefix) {
        return new CollectionPageRequest(
                limit == null ? Integer.MAX_VALUE : NameCursor.limit(limit),
                NameCursor.decode(cursor, "collections"),
                requireNonNullElse(prefix, ""));
    }

    /** Filters by visibility before it cuts the page, so that a hidden name cannot leak through the cursor. */
    Mono<Selection> select(Catalog catalog, Function<Map.Entry<String, String>, Mono<Boolean>> isVisible) {
        return Flux.fromStream(() -> catalog.named(prefix, after))
                .filterWhen(isVisible)
                .take(limit + 1L)
                .collect(TreeMap<String, String>::new, (ids, named) -> ids.put(named.getKey(), named.getValue()))
                .map(this::cut);
    }

    private Selection cut(NavigableMap<String, String> ids) {
        if (ids.size() <= limit) {
            return new Selection(ids, null);
        }
        ids.pollLastEntry();
        return new Selection(ids, NameCursor.encode(ids.lastKey()));
    }
}
