package io.hakes.index.checkpoint;

import static java.util.Objects.requireNonNull;

import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.FileFormat;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableClosedException;
import io.hakes.index.rows.TableImage;
import io.hakes.index.rows.TableSource;
import io.hakes.index.segment.FileKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A directory that holds one checkpoint. Every file but the manifest is immutable, so a checkpoint writes only what is
 * new, and a crash at any point leaves the old checkpoint or the new one. For one thread at a time.
 *
 * @param manifest the file that names all the others
 * @param format the manifest's format
 */
public record CheckpointDirectory(Path manifest, FileFormat format) {

    /** A compaction commits after writing this much, which deletes the files that it has replaced so far. */
    private static final long BYTES_BETWEEN_COMMITS = 64 << 20;

    /** Returns the files in a directory that a manifest may name. */
    public static List<Path> dataFiles(Path directory) throws IOException {
        return DurableFiles.list(directory).stream()
                .filter(file -> FileKind.of(String.valueOf(file.getFileName())).isPresent())
                .toList();
    }

    public Path path() {
        return requireNonNull(manifest.toAbsolutePath().getParent());
    }

    /** Tells whether there is a checkpoint to be read, or what is left of one. */
    public boolean exists() throws IOException {
        return Files.exists(manifest) || !dataFiles(path()).isEmpty();
    }

    /**
     * Verifies and parses the manifest. The parser gives the source to each {@link Table#restore}.
     *
     * @param writable whether a migration from an older format may add files
     */
    public <T> T read(boolean writable, Function<TableSource, FileFormat.Parser<T>> parser) throws IOException {
        return format.readVersioned(manifest, version -> parser.apply(new TableSource(path(), version, writable)));
    }

    /**
     * Compacts the tables, with a commit now and then, so that it needs little free disk and new rows do not pile up in
     * memory. The caller commits once more at the end.
     *
     * @param stop is asked before each step
     */
    public void compact(
            List<? extends Table<?>> tables, Compaction.Goal goal, Supplier<Checkpoint> capture, BooleanSupplier stop)
            throws IOException {
        long uncommitted = 0;
        for (Table<?> table : tables) {
            try {
                Compaction compaction = table.planCompaction(goal);
                while (!compaction.isDone() && !stop.getAsBoolean()) {
                    if (uncommitted >= BYTES_BETWEEN_COMMITS) {
                        commit(capture.get());
                        uncommitted = 0;
                    }
                    uncommitted += compaction.step(path());
                }
            } catch (TableClosedException _) {
                // Its owner has dropped it meanwhile, which frees more than a compaction would.
            }
        }
    }

    /** Writes the checkpoint's new files, then its manifest, then deletes the files that it does not name. */
    public void commit(Checkpoint checkpoint) throws IOException {
        Set<String> named = new HashSet<>();
        try (checkpoint) {
            for (TableImage table : checkpoint.tables()) {
                named.addAll(table.store(path()));
            }
            for (Attachment attachment : checkpoint.attachments()) {
                named.add(attachment.store(path()));
            }
            format.write(manifest, checkpoint.manifest());
        }
        deleteAllBut(named);
        checkpoint.onCommit().run();
    }

    /**
     * Deletes what a crash in a commit, or the checkpoint before a peer's, has left beside the files of these tables.
     * They must be as they were read, from a manifest of the present format.
     */
    public void deleteLeftovers(List<? extends Table<?>> tables, List<Attachment> attachments) throws IOException {
        Set<String> named = new HashSet<>();
        Scrubber.files(tables).forEach(file -> named.add(file.name()));
        attachments.forEach(attachment -> attachment.name().ifPresent(named::add));
        deleteAllBut(named);
    }

    private void deleteAllBut(Set<String> named) throws IOException {
        for (Path file : DurableFiles.list(path())) {
            String name = String.valueOf(file.getFileName());
            if (FileKind.of(name.replace(DurableFiles.DRAFT_SUFFIX, "")).isPresent() && !named.contains(name)) {
                Files.delete(file);
            }
        }
    }
}
