package io.hakes.index.log;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.segment.Lifetime;

/**
 * The stored form of a {@link Change}: a tag byte, then its fields. Of the key of a put or a patch, only its place in
 * the write is stored, since a server's writer does not know the sequence number before the append.
 */
public final class ChangeCodec {

    private static final int PUT = 1;
    private static final int PATCH = 2;
    private static final int DELETE = 3;
    private static final int BACKFILL = 4;

    // These three have a last field that the first release's lack, and are written only if it says anything.
    private static final int TIMED_PUT = 5;
    private static final int PATCH_AS_OF = 6;
    private static final int TIMED_BACKFILL = 7;

    private static final int DELETE_NEWER = 8;

    private ChangeCodec() {}

    public static void write(Change change, Encoder out) {
        switch (change) {
            case Change.Put(Row row) ->
                writeContent(row, out.writeByte(isTimed(row) ? TIMED_PUT : PUT).writeInt(place(row.key())));
            case Change.Patch(long key, String id, MetadataPatch patch, long asOf) -> {
                out.writeByte(asOf == Long.MAX_VALUE ? PATCH : PATCH_AS_OF)
                        .writeInt(place(key))
                        .writeString(id)
                        .writeBytes(patch.toBytes());
                if (asOf != Long.MAX_VALUE) {
                    out.writeLong(asOf);
                }
            }
            case Change.Delete(String id, long asOf) ->
                out.writeByte(DELETE).writeString(id).writeLong(asOf);
            case Change.DeleteNewer(MetadataFilter filter, long after) ->
                out.writeByte(DELETE_NEWER).writeBytes(filter.toBytes()).writeLong(after);
            case Change.Backfill(Row row) ->
                writeContent(
                        row,
                        out.writeByte(isTimed(row) ? TIMED_BACKFILL : BACKFILL)
                                .writeLong(row.key())
                                .writeLong(row.origin()));
        }
    }

    /** Reads a change of the write that has this sequence number. */
    public static Change read(Decoder in, long sequence) {
        long firstKey = RowKeys.of(sequence, 0);
        int tag = in.readByte();
        return switch (tag) {
            case PUT, TIMED_PUT -> {
                long key = firstKey + in.readInt();
                yield new Change.Put(readRow(key, key, tag == TIMED_PUT, in));
            }
            case PATCH, PATCH_AS_OF ->
                new Change.Patch(
                        firstKey + in.readInt(),
                        in.readString(),
                        MetadataPatch.fromBytes(in.readBytes()),
                        tag == PATCH ? Long.MAX_VALUE : in.readLong());
            case DELETE -> new Change.Delete(in.readString(), in.readLong());
            case DELETE_NEWER -> new Change.DeleteNewer(MetadataFilter.fromBytes(in.readBytes()), in.readLong());
            case BACKFILL, TIMED_BACKFILL ->
                new Change.Backfill(readRow(in.readLong(), in.readLong(), tag == TIMED_BACKFILL, in));
            default -> throw new IllegalArgumentException("unknown kind of change: " + tag);
        };
    }

    private static int place(long key) {
        return (int) (key % RowKeys.MAX_BATCH);
    }

    private static boolean isTimed(Row row) {
        return !row.lifetime().equals(Lifetime.UNTIMED);
    }

    private static void writeContent(Row row, Encoder out) {
        out.writeString(row.id()).writeBytes(row.metadata()).writeBytes(row.payload());
        if (isTimed(row)) {
            out.writeLong(row.lifetime().encoded());
        }
    }

    private static Row readRow(long key, long origin, boolean timed, Decoder in) {
        return new Row(
                key,
                origin,
                in.readString(),
                in.readBytes(),
                in.readBytes(),
                timed ? new Lifetime(in.readLong()) : Lifetime.UNTIMED);
    }
}
