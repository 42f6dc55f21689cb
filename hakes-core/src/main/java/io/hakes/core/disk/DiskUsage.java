package io.hakes.core.disk;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Iterator;

/** Checks the size of a directory, to tell whether a log or a checkpoint is quick to open without opening it. */
public final class DiskUsage {
    private DiskUsage() {}

    /**
     * Tells whether the files under a directory take less than {@code limit} bytes. Returns true if the directory is
     * missing, and false if it is unreadable.
     */
    public static boolean isBelow(Path directory, long limit) {
        try {
            return bytesUpTo(directory, limit) < limit;
        } catch (NoSuchFileException _) {
            return true;
        } catch (IOException _) {
            return false;
        }
    }

    private static long bytesUpTo(Path directory, long limit) throws IOException {
        long bytes = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Iterator<Path> next = files.iterator(); next.hasNext() && bytes < limit; ) {
                Path file = next.next();
                BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
                bytes += attributes.isDirectory() ? bytesUpTo(file, limit - bytes) : attributes.size();
            }
        }
        return bytes;
    }
}
