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
 * Saves a replica's data in a separate directory when the log has lost writes that the replica has, so that an operator
 * can salvage them. The replica's own checkpoint is left as it is: it may be from before the loss, and then a restart
 * can follow the log from there. The two checkpoints share their files by hard links.
 */
final class ReplicaRescue {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaRescue.class);

    private ReplicaRescue() {}

    /** Writes a checkpoint into {@code to}, for tables whose existing files are in {@code replicaDirectory}. */
    static void save(ReplicaState replicaState, Path replicaDirectory, Path to) throws IOException {
        DurableFiles.createDirectories(to);
        linkOrCopy(CheckpointDirectory.dataFiles(replicaDirectory), to);
        try {
            Checkpointer.in(to).commit(replicaState.capture(_ -> {}));
        } finally {
            // Link the new files back. The tables now consider them saved, and the replica's next checkpoint names
            // them.
            linkOrCopy(CheckpointDirectory.dataFiles(to), replicaDirectory);
        }
    }

    /** Moves a replica's whole directory into {@code folder}. Nothing may be using it. */
    static void move(Path replicaDirectory, Path folder) throws IOException {
        DurableFiles.createDirectories(folder);
        DurableFiles.rename(replicaDirectory, folder.resolve(replicaDirectory.getFileName()));
        LOG.error("The log has lost the write that opened {}, which is now kept in {}", replicaDirectory, folder);
    }

    private static void linkOrCopy(List<Path> files, Path directory) throws IOException {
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
