package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.segment.FileKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Downloads a peer's checkpoint into a replica's directory, beside the replica's own. {@link PeerCopier} chooses the
 * peer, and {@link Checkpointer} verifies and adopts the result. The caller must hold the checkpointer's monitor, since
 * saving a checkpoint deletes the files that its manifest does not name.
 */
final class CheckpointDownload {
    /** The name of the peer's manifest until it replaces the replica's own. */
    private static final String MANIFEST = Checkpointer.MANIFEST + ".peer";

    private CheckpointDownload() {}

    /**
     * Downloads the manifest, and each data file of which the directory has no intact copy. Returns the manifest's
     * path. If the peer compacts meanwhile and deletes a file, this throws, and the next attempt reuses the files that
     * were downloaded.
     */
    static Path fetch(PeerCheckpoints peers, String address, String collection, StreamId stream, Path directory)
            throws IOException {
        DurableFiles.createDirectories(directory);
        Path manifest = directory.resolve(MANIFEST);
        peers.download(address, collection, stream, Checkpointer.MANIFEST, manifest);
        for (String name : peers.files(address, collection, stream)) {
            Optional<FileKind> kind = FileKind.of(name);
            if (kind.isPresent() && !isIntact(kind.get(), directory.resolve(name))) {
                peers.download(address, collection, stream, name, directory.resolve(name));
            }
        }
        return manifest;
    }

    /** Deletes the manifest of a download that was never adopted, if there is one. */
    static void discard(Path directory) throws IOException {
        Files.deleteIfExists(directory.resolve(MANIFEST));
    }

    /** Verifies a file. Throws for a file of a later release, which must not be overwritten. */
    private static boolean isIntact(FileKind kind, Path file) throws IOException {
        try {
            kind.format().verify(file);
            return true;
        } catch (CorruptFileException _) {
            return false;
        }
    }
}
