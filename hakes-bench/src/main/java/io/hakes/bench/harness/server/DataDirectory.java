package io.hakes.bench.harness.server;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;

/** Reads sizes from the data directory of a standalone server, whose layout {@code docs/formats.md} describes. */
public final class DataDirectory {
    private DataDirectory() {}

    /** Returns the folder of the refine stage, which holds the full vectors. */
    public static Path vectors(Path data) {
        return data.resolve("refine");
    }

    /** Returns the bytes in the checkpoints of both stages. The log is left out. */
    public static long checkpointBytes(Path data) {
        return size(vectors(data).toFile()) + size(data.resolve("filter").toFile());
    }

    /** Returns the bytes under a path. It uses {@link File}, which reports a file that was just deleted as empty. */
    public static long size(File file) {
        return file.listFiles() instanceof File[] entries
                ? Arrays.stream(entries).mapToLong(DataDirectory::size).sum()
                : file.length();
    }
}
