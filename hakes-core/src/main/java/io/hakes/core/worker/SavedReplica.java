package io.hakes.core.worker;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.log.LogEntry;
import io.hakes.index.checkpoint.Scrubber;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import java.util.function.Function;

/**
 * A replica's checkpoint, opened read-only without a log or a catalog, for {@code hakes salvage}.
 *
 * @param directory where its files are
 * @param written when it was saved
 * @param collection the collection as the replica last knew it
 * @param sequence the last write that it holds
 * @param stage the table that was serving
 */
public record SavedReplica(
        Path directory, FileTime written, CollectionState collection, long sequence, StageTable stage) {
    /** Verifies and opens the checkpoint in a directory, if there is one. Changes nothing there. */
    public static Optional<SavedReplica> open(Path directory, Function<LogEntry.Announce, StageTable> tableFactory)
            throws IOException {
        Path manifest = directory.resolve(Checkpointer.MANIFEST);
        if (!Files.exists(manifest)) {
            return Optional.empty();
        }
        ReplicaState replicaState = ReplicaState.read(Checkpointer.in(directory), false, tableFactory);
        new Scrubber(Checkpointer.in(directory)).verifyAllUnread(replicaState.tables());
        FileTime written = Files.getLastModifiedTime(manifest);
        return replicaState
                .serving()
                .map(stage -> new SavedReplica(
                        directory,
                        written,
                        replicaState.collection(),
                        replicaState.position().sequence(),
                        stage));
    }
}
