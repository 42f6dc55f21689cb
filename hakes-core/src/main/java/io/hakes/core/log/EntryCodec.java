package io.hakes.core.log;

import io.hakes.index.Metric;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.LaterVersionException;
import io.hakes.index.log.ChangeCodec;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Encodes and decodes a {@link LogEntry}: a version byte, a tag byte, then the fields in the order declared. The same
 * bytes go into log files, Redis streams and checkpoints.
 */
public final class EntryCodec {
    private static final int VERSION = 2;
    private static final int WRITE = 1;
    private static final int ERASE = 7;

    /**
     * Redis packs a stream's entries into nodes of up to 4 KB. While a node has a live entry, its trimmed entries are
     * only marked, and their bytes remain. An erase entry is padded to that size so that it starts a new node, and
     * trimming then really frees everything before it.
     */
    private static final int ERASE_PADDING = 4096;

    private EntryCodec() {}

    public static byte[] encode(LogEntry entry) {
        return Encoder.encode(out -> write(entry, out.writeByte(VERSION)));
    }

    /** Reads the entry that was appended at {@code sequence}. */
    public static LogEntry decode(byte[] bytes, long sequence) {
        return Decoder.decode(bytes, in -> {
            LaterVersionException.check("log entry " + sequence, in.readByte(), VERSION);
            return read(in, sequence);
        });
    }

    /** Tells whether an entry is a {@link LogEntry.Write}, without decoding it. */
    public static boolean isWrite(byte[] bytes) {
        return bytes.length > 1 && bytes[1] == WRITE;
    }

    /** Tells whether an entry is a {@link LogEntry.Erase}, without decoding it. */
    public static boolean isErase(byte[] bytes) {
        return bytes.length > 1 && bytes[1] == ERASE;
    }

    private static void write(LogEntry entry, Encoder out) {
        switch (entry) {
            case LogEntry.Write write ->
                writeMap(
                        out.writeByte(WRITE),
                        write.changes(),
                        (changes, to) -> to.writeList(changes, ChangeCodec::write));
            case LogEntry.Announce announce -> {
                out.writeByte(announce.language() == null ? 2 : 6)
                        .writeInt(announce.table())
                        .writeInt(announce.dimension())
                        .writeString(announce.metric().name())
                        .writeBytes(announce.insertParameters());
                if (announce.language() instanceof String language) {
                    out.writeString(language);
                }
            }
            case LogEntry.Keep keep -> out.writeByte(3).writeInt(keep.table());
            case LogEntry.Parameters parameters -> {
                writeMap(
                        out.writeByte(4).writeInt(parameters.table()),
                        parameters.added(),
                        (bytes, to) -> to.writeBytes(bytes));
                out.writeList(parameters.kept(), (version, to) -> to.writeInt(version))
                        .writeInt(parameters.active());
            }
            case LogEntry.Checkpoint _ -> out.writeByte(5);
            case LogEntry.Erase _ -> out.writeByte(ERASE).writeBytes(new byte[ERASE_PADDING]);
        }
    }

    private static LogEntry read(Decoder in, long sequence) {
        int tag = in.readByte();
        return switch (tag) {
            case WRITE -> new LogEntry.Write(readMap(in, from -> from.readList(_ -> ChangeCodec.read(from, sequence))));
            case 2, 6 ->
                new LogEntry.Announce(
                        in.readInt(),
                        in.readInt(),
                        Metric.valueOf(in.readString()),
                        in.readBytes(),
                        tag == 6 ? in.readString() : null);
            case 3 -> new LogEntry.Keep(in.readInt());
            case 4 ->
                new LogEntry.Parameters(
                        in.readInt(), readMap(in, Decoder::readBytes), in.readList(Decoder::readInt), in.readInt());
            case 5 -> new LogEntry.Checkpoint();
            case ERASE -> {
                in.readBytes();
                yield new LogEntry.Erase();
            }
            default -> throw new IllegalArgumentException("unknown kind of log entry: " + tag);
        };
    }

    private static <V> void writeMap(Encoder out, Map<Integer, V> map, BiConsumer<V, Encoder> value) {
        out.writeList(map.entrySet(), (entry, to) -> value.accept(entry.getValue(), to.writeInt(entry.getKey())));
    }

    private static <V> Map<Integer, V> readMap(Decoder in, Function<Decoder, V> value) {
        Map<Integer, V> map = new TreeMap<>();
        in.readList(from -> Map.entry(from.readInt(), value.apply(from)))
                .forEach(entry -> map.put(entry.getKey(), entry.getValue()));
        return map;
    }
}
