package io.hakes.core.file;

import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The range of writes that a log must hold, kept in a small file beside its segments. Recovery needs it to tell a write
 * that a crash left unfinished from an acknowledged one that was truncated later, and a trimmed segment from a missing
 * one.
 *
 * <p>The file is overwritten in place, within one sector. It is not synced with each write, which would double the cost
 * of a write. After a power cut it may therefore claim less than was acknowledged, but never more.
 *
 * @param first the first sequence number of the oldest segment that has not been trimmed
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
