package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.catalog.Catalog;
import io.hakes.gateway.json.Texts;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The part of the list of collections that a request asks for. A cursor holds the last name of the page before, so no
 * collection is repeated or passed over when others are created or dropped between two pages.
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
        if (limit != null && !limit.matches("0*[1-9][0-9]{0,8}")) {
            throw Checks.invalid("limit must be a whole number of at least 1 and at most nine digits, but is '"
                    + Texts.shorten(limit) + "'");
        }
        return new CollectionPage(
                limit == null ? Integer.MAX_VALUE : Integer.parseInt(limit),
                cursor == null ? "" : decode(cursor),
                requireNonNullElse(prefix, ""));
    }

    Selection select(Catalog catalog) {
        NavigableMap<String, String> ids = new TreeMap<>();
        catalog.named(prefix, after).limit(limit + 1L).forEach(named -> ids.put(named.getKey(), named.getValue()));
        if (ids.size() <= limit) {
            return new Selection(ids, null);
        }
        ids.pollLastEntry();
        return new Selection(ids, encode(ids.lastKey()));
    }

    /** The checksum makes a cursor from elsewhere an error, and not a wrong page. */
    private static String encode(String name) {
        byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(ByteBuffer.allocate(Integer.BYTES + bytes.length)
                        .putInt((int) crc.getValue())
                        .put(bytes)
                        .array());
    }

    private static String decode(String cursor) {
        if (cursor.matches("[A-Za-z0-9_-]{7,}") && cursor.length() % 4 != 1) {
            byte[] bytes = Base64.getUrlDecoder().decode(cursor);
            String name = new String(bytes, Integer.BYTES, bytes.length - Integer.BYTES, StandardCharsets.UTF_8);
            if (encode(name).equals(cursor)) {
                return name;
            }
        }
        throw Checks.invalid("cursor is not a nextCursor of the list of collections");
    }
}
