package io.hakes.core.worker;

import io.hakes.index.checkpoint.CheckpointDirectory;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps what a replica holds when the log has lost it. The replica's own checkpoint is left as it is, since it may be
 * from before the loss, and then a restart can follow the log from there. The two share their files by hard links.
 */
final class ReplicaRescue {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaRescue.class);

    private ReplicaRescue() {}

    /** Writes a checkpoint into {@code to}, for tables whose files so far are in {@code home}. */
    static void save(ReplicaState replicaState, Path home, Path to) throws IOException {
        DurableFiles.createDirectories(to);
        share(CheckpointDirectory.dataFiles(home), to);
        try {
            Checkpointer.in(to).commit(replicaState.capture(_ -> {}));
        } finally {
            // The tables now take these files to be on disk, and would name them in their next checkpoint at home.
            share(CheckpointDirectory.dataFiles(to), home);
        }
    }

    /** Moves a replica's whole directory into {@code folder}. Nothing may be using it. */
    static void move(Path home, Path folder) throws IOException {
        DurableFiles.createDirectories(folder);
        DurableFiles.rename(home, folder.resolve(home.getFileName()));
        LOG.error("The log has lost the write that opened {}, which is now kept in {}", home, folder);
    }

    private static void share(List<Path> files, Path directory) throws IOException {
        for (Path file : files) {
            Path copy = directory.resolve(file.getFileName());
            if (!Files.exists(copy)) {
                try {
                    Files.createLink(copy, file);
                } catch (FileSystemException | UnsupportedOperationException noLinksHere) {
                    DurableFiles.replace(copy, channel -> Files.copy(file, Channels.newOutputStream(channel)));
                }
            }
        }
    }
}
