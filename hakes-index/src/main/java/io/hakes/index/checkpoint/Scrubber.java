package io.hakes.index.checkpoint;

import io.hakes.index.CorruptFileException;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableClosedException;
import io.hakes.index.segment.MappedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads the files of a checkpoint while it is in use, a bounded amount at a time. Damage is best found while the data
 * is still in memory, in the log or on a peer. A method throws {@link CorruptFileException} if a file that rows are
 * mapped from is damaged, since the table is then damaged too. For the thread that checkpoints.
 */
public final class Scrubber {

    private static final long BYTES_AT_ONCE = 256 << 20;

    private final CheckpointDirectory directory;
    private int next;

    public Scrubber(CheckpointDirectory directory) {
        this.directory = directory;
    }

    /** Verifies some of the pages that have not been read since they were opened. Returns false if more are left. */
    public boolean verifyUnread(List<? extends Table<?>> tables) throws IOException {
        long bytes = 0;
        for (MappedFile file : files(tables)) {
            if (!file.isVerified() && Files.exists(pathOf(file))) {
                if (bytes >= BYTES_AT_ONCE) {
                    return false;
                }
                file.verify(directory.path());
                bytes += file.bytes();
            }
        }
        return true;
    }

    /** Verifies all the pages that have not been read since they were opened. */
    public void verifyAllUnread(List<? extends Table<?>> tables) throws IOException {
        for (boolean done = false; !done; ) {
            done = verifyUnread(tables);
        }
    }

    /** Verifies the next few files again, and returns a loss that a new checkpoint puts right, if there is one. */
    public Optional<CorruptFileException> findLoss(List<? extends Table<?>> tables, List<Attachment> attachments)
            throws IOException {
        List<MappedFile> all = files(tables);
        List<MappedFile> present =
                all.stream().filter(file -> Files.exists(pathOf(file))).toList();
        long bytes = 0;
        for (int i = 0; i < present.size() && bytes < BYTES_AT_ONCE; i++) {
            next = (next + 1) % present.size();
            present.get(next).verify(directory.path());
            bytes += present.get(next).bytes();
        }
        try {
            for (Attachment attachment : attachments) {
                attachment.verify(directory.path());
            }
            directory.format().verify(directory.manifest());
        } catch (CorruptFileException e) {
            return Optional.of(e);
        }
        return all.stream()
                .map(this::pathOf)
                .filter(file -> !Files.exists(file))
                .findFirst()
                .map(file -> new CorruptFileException(file, "it is missing"));
    }

    private Path pathOf(MappedFile file) {
        return directory.path().resolve(file.name());
    }

    /** The files are read by name, so nothing need stay mapped for them. */
    static List<MappedFile> files(List<? extends Table<?>> tables) {
        List<MappedFile> files = new ArrayList<>();
        for (Table<?> table : tables) {
            try (Snapshot<?> snapshot = table.acquire()) {
                files.addAll(snapshot.rows().files());
            } catch (TableClosedException _) {
                // The table has been dropped, and the next checkpoint deletes its files.
            }
        }
        return files;
    }
}
