package io.hakes.bench.storage;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;

/** Reads sizes from the data directory of a standalone server, whose layout {@code docs/formats.md} describes. */
final class DataDirectory {
    private DataDirectory() {}

    /** Returns the folder of the refine stage, which holds the full vectors. */
    static Path vectors(Path data) {
        return data.resolve("refine");
    }

    /** Returns the bytes in the checkpoints of both stages. The log is left out. */
    static long checkpointBytes(Path data) {
        return size(vectors(data).toFile()) + size(data.resolve("filter").toFile());
    }

    /** By {@link File}, to which a file that has just been deleted is empty and no error. */
    private static long size(File file) {
        return file.listFiles() instanceof File[] entries
                ? Arrays.stream(entries).mapToLong(DataDirectory::size).sum()
                : file.length();
    }
}
