package io.hakes.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.gateway.json.UserText;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and parses the paging parameters of a list that is sorted by name. A cursor holds the last name of the
 * previous page, so no name is repeated or skipped when others are added or removed between two pages.
 */
final class NameCursor {

    private NameCursor() {}

    static int limit(String text) {
        if (!text.matches("0*[1-9][0-9]{0,8}")) {
            throw RequestChecks.invalid("limit must be a whole number of at least 1 and at most nine digits, but is '"
                    + UserText.shorten(text) + "'");
        }
        return Integer.parseInt(text);
    }

    /** The checksum turns a cursor that was not made here into an error, rather than a wrong page. */
    static String encode(String name) {
        byte[] bytes = name.getBytes(UTF_8);
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(ByteBuffer.allocate(Integer.BYTES + bytes.length)
                        .putInt((int) crc.getValue())
                        .put(bytes)
                        .array());
    }

    /** Returns the name in a cursor, or "" if there is no cursor. {@code what} names the list in the error message. */
    static String decode(@Nullable String cursor, String what) {
        if (cursor == null) {
            return "";
        }
        if (cursor.matches("[A-Za-z0-9_-]{7,}") && cursor.length() % 4 != 1) {
            byte[] bytes = Base64.getUrlDecoder().decode(cursor);
            String name = new String(bytes, Integer.BYTES, bytes.length - Integer.BYTES, UTF_8);
            if (encode(name).equals(cursor)) {
                return name;
            }
        }
        throw RequestChecks.invalid("cursor is not a nextCursor of the list of " + what);
    }
}
