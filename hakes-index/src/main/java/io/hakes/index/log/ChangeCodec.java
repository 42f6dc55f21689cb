package io.hakes.index.log;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;

/**
 * The stored form of a {@link Change}: a tag byte, then its fields. Of the key of a put or a patch, only its place in
 * the write is stored, since a server's writer does not know the sequence number before the append.
 */
public final class ChangeCodec {
    private ChangeCodec() {}

    public static void write(Change change, Encoder out) {
        switch (change) {
            case Change.Put(Row row) -> writeContent(row, out.writeByte(1).writeInt(place(row.key())));
            case Change.Patch patch ->
                out.writeByte(2)
                        .writeInt(place(patch.key()))
                        .writeString(patch.id())
                        .writeBytes(patch.patch().toBytes());
            case Change.Delete delete ->
                out.writeByte(3).writeString(delete.id()).writeLong(delete.asOf());
            case Change.Backfill(Row row) ->
                writeContent(row, out.writeByte(4).writeLong(row.key()).writeLong(row.origin()));
        }
    }

    /** Reads a change of the write that has this sequence number. */
    public static Change read(Decoder in, long sequence) {
        long firstKey = RowKeys.of(sequence, 0);
        int tag = in.readByte();
        return switch (tag) {
            case 1 -> {
                long key = firstKey + in.readInt();
                yield new Change.Put(readRow(key, key, in));
            }
            case 2 ->
                new Change.Patch(firstKey + in.readInt(), in.readString(), MetadataPatch.fromBytes(in.readBytes()));
            case 3 -> new Change.Delete(in.readString(), in.readLong());
            case 4 -> new Change.Backfill(readRow(in.readLong(), in.readLong(), in));
            default -> throw new IllegalArgumentException("unknown kind of change: " + tag);
        };
    }

    private static int place(long key) {
        return (int) (key % RowKeys.MAX_BATCH);
    }

    private static void writeContent(Row row, Encoder out) {
        out.writeString(row.id()).writeBytes(row.metadata()).writeBytes(row.payload());
    }

    private static Row readRow(long key, long origin, Decoder in) {
        return new Row(key, origin, in.readString(), in.readBytes(), in.readBytes());
    }
}
