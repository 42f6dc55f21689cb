package io.hakes.core.file;

import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The writes that a log must hold, kept in a file beside it. The segments alone cannot tell a write that a crash tore
 * from one that was acknowledged and cut short later, nor a file that was trimmed from one that went missing.
 *
 * <p>The file is overwritten in place, within one sector. It is not synced with each write, which would double the cost
 * of one; after a power cut it may therefore claim less than was acknowledged, but never more.
 *
 * @param first no segment from the one that starts with this write on has been trimmed
 * @param last every write up to this one has been synced
 */
record DurabilityWatermark(long first, long last) {
    static final DurabilityWatermark NONE = new DurabilityWatermark(Long.MAX_VALUE, 0);

    private static final FileFormat FORMAT = new FileFormat("HAKESACK", 1, 1);

    static Path path(Path directory) {
        return directory.resolve("acknowledged");
    }

    static DurabilityWatermark read(Path directory) throws IOException {
        return FORMAT.read(path(directory), in -> new DurabilityWatermark(in.readLong(), in.readLong()));
    }

    void create(Path directory) throws IOException {
        FORMAT.write(path(directory), out -> out.writeLong(first).writeLong(last));
    }

    void overwrite(Path directory, boolean sync) throws IOException {
        FORMAT.overwrite(path(directory), out -> out.writeLong(first).writeLong(last), sync);
    }
}
