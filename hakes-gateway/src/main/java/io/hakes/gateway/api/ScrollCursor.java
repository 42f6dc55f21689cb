package io.hakes.gateway.api;

import io.hakes.index.search.ScrollPosition;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and parses the cursor of a scroll without {@code orderBy}, which is a {@link ScrollPosition}. It stays valid
 * across compactions, rebuilds and resharding. Its checksum also covers the collection, so that a cursor from another
 * collection is an error rather than a wrong page.
 *
 * <p>A cursor from the first release does not record when its scroll began, so it starts a new scroll at its position.
 */
final class ScrollCursor {
    private static final Pattern SHAPE = Pattern.compile("[A-Za-z0-9_-]{16}([A-Za-z0-9_-]{11})?");

    private ScrollCursor() {}

    static String encode(String collection, ScrollPosition position) {
        ByteBuffer bytes = ByteBuffer.allocate((position.hasBegun() ? 2 : 1) * Long.BYTES + Integer.BYTES)
                .putLong(position.after());
        String checked = collection + ":" + position.after();
        if (position.hasBegun()) {
            bytes.putLong(position.begun());
            checked += ":" + position.begun();
        }
        CRC32C crc = new CRC32C();
        crc.update(checked.getBytes(StandardCharsets.UTF_8));
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(bytes.putInt((int) crc.getValue()).array());
    }

    static ScrollPosition decode(String collection, @Nullable String cursor) {
        if (cursor == null) {
            return ScrollPosition.START;
        }
        if (SHAPE.matcher(cursor).matches()) {
            ByteBuffer bytes = ByteBuffer.wrap(Base64.getUrlDecoder().decode(cursor));
            ScrollPosition position = ScrollPosition.START.movedTo(bytes.getLong());
            if (bytes.remaining() > Integer.BYTES) {
                position = position.beginAt(bytes.getLong());
            }
            if (encode(collection, position).equals(cursor)) {
                return position;
            }
        }
        throw RequestChecks.invalid(
                "cursor is not a nextCursor of this collection, or needs the orderBy that it came with");
    }
}
