package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.Ordering;
import java.util.Base64;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The cursor of a scroll with {@code orderBy}. Its text is base64 of the fields and a checksum. The checksum also
 * covers the collection and the ordering, so that a cursor from another scroll is an error rather than a wrong page.
 *
 * @param begun the last write before its first page, or {@link Long#MAX_VALUE} until that page has been read
 * @param after the position of the last point that it returned
 */
record OrderedCursor(long begun, Ordering.@Nullable Position after) {

    private static final OrderedCursor START = new OrderedCursor(Long.MAX_VALUE, null);

    static String encode(String collection, Ordering ordering, long begun, Ordering.Position after) {
        CRC32C crc = new CRC32C();
        crc.update(Encoder.encode(out -> write(
                out.writeString(collection).writeString(ordering.key()).writeBoolean(ordering.descending()),
                begun,
                after)));
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(Encoder.encode(out -> write(out, begun, after).writeInt((int) crc.getValue())));
    }

    static OrderedCursor decode(String collection, Ordering ordering, @Nullable String text) {
        if (text == null) {
            return START;
        }
        String refusal = "cursor is not a nextCursor of this collection with this orderBy";
        OrderedCursor cursor;
        try {
            cursor = Decoder.decode(Base64.getUrlDecoder().decode(text), in -> {
                OrderedCursor fields =
                        new OrderedCursor(in.readLong(), new Ordering.Position(in.readBytes(), in.readBytes()));
                in.readInt();
                return fields;
            });
        } catch (IllegalArgumentException _) {
            throw RequestChecks.invalid(refusal);
        }
        if (!encode(collection, ordering, cursor.begun, requireNonNull(cursor.after))
                .equals(text)) {
            throw RequestChecks.invalid(refusal);
        }
        return cursor;
    }

    private static Encoder write(Encoder out, long begun, Ordering.Position after) {
        return out.writeLong(begun).writeBytes(after.value()).writeBytes(after.id());
    }
}
