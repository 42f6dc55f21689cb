package io.hakes.index.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** File operations whose effect survives a power cut once they return. */
public final class DurableFiles {
    /** Ends the name of a file that {@link #replace} has not finished. */
    public static final String DRAFT_SUFFIX = ".tmp";

    /** The JDK copies each write through a native buffer of the same size, and keeps that buffer for the thread. */
    private static final int MAX_WRITE_BYTES = 1 << 20;

    /** Fills a new file. */
    @FunctionalInterface
    public interface Content {
        void writeTo(FileChannel channel) throws IOException;
    }

    private DurableFiles() {}

    /** Writes beside {@code file}, syncs, renames over it, and syncs the directory. */
    public static void replace(Path file, Content content) throws IOException {
        Path draft = file.resolveSibling(file.getFileName() + DRAFT_SUFFIX);
        try {
            try (FileChannel channel = FileChannel.open(
                    draft, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE)) {
                content.writeTo(channel);
                channel.force(true);
            }
            rename(draft, file);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Moves a file over another on the same disk. Only the new name is synced. */
    public static void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        syncParent(to);
    }

    /** Deletes a file. Absence is no error. */
    public static void delete(Path file) throws IOException {
        if (Files.deleteIfExists(file)) {
            syncParent(file);
        }
    }

    public static void writeFully(FileChannel channel, ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            int written = channel.write(bytes.slice(bytes.position(), Math.min(bytes.remaining(), MAX_WRITE_BYTES)));
            bytes.position(bytes.position() + written);
        }
    }

    public static void createDirectories(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            createDirectories(requireNonNull(directory.toAbsolutePath().getParent()));
            Files.createDirectories(directory);
            try {
                syncParent(directory);
            } catch (IOException e) {
                // The next call would find it there, and take it to be durable.
                Files.deleteIfExists(directory);
                throw e;
            }
        }
    }

    /** Returns a directory's entries in name order, or none if it does not exist. */
    public static List<Path> list(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(directory)) {
            return entries.sorted().toList();
        } catch (NoSuchFileException deletedMeanwhile) {
            return List.of();
        }
    }

    /** Deletes a file or a directory with all that it holds, following no link. Absence is no error. */
    public static void deleteTree(Path path) throws IOException {
        if (!Files.isSymbolicLink(path)) {
            for (Path entry : list(path)) {
                deleteTree(entry);
            }
        }
        Files.deleteIfExists(path);
    }

    /** Makes the name of a file durable. */
    public static void syncParent(Path path) throws IOException {
        // Windows cannot open a directory, and journals renames by itself.
        if (!System.getProperty("os.name", "").startsWith("Windows")) {
            try (FileChannel directory =
                    FileChannel.open(requireNonNull(path.toAbsolutePath().getParent()))) {
                directory.force(true);
            }
        }
    }
}
