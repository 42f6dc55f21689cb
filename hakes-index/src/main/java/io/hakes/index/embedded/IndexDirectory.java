package io.hakes.index.embedded;

import io.hakes.index.checkpoint.Checkpoint;
import io.hakes.index.checkpoint.CheckpointDirectory;
import io.hakes.index.checkpoint.Scrubber;
import io.hakes.index.file.DirectoryLock;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.log.LogFile;
import io.hakes.index.rows.Compaction;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/**
 * The locked directory of an index: its checkpoint, and the write log that follows it. The {@link Manifest} says
 * whether there is such a log. So a log is made before the manifest that calls for it, and deleted after the one that
 * does not, and a crash in between leaves a file that is never read. For the thread that holds the index's maintenance
 * lock.
 */
final class IndexDirectory implements Closeable {
    private static final String MANIFEST = "index.manifest";
    private static final String LOG = "index.log";

    private final CheckpointDirectory files;
    private final Path log;
    private final Store store;
    private final Manifest manifest;
    private final DirectoryLock lock;

    private IndexDirectory(Path path, Store store) throws IOException {
        this.store = store;
        files = new CheckpointDirectory(path.resolve(MANIFEST), Manifest.FORMAT);
        log = path.resolve(LOG);
        manifest = new Manifest(store);
        lock = DirectoryLock.acquire(path);
    }

    /** Locks the directory, verifies what it holds, and loads that into an empty store, which a failure closes. */
    static IndexDirectory open(Path path, Store store, boolean writeLog) throws IOException {
        IndexDirectory directory = new IndexDirectory(path, store);
        boolean loaded = false;
        try {
            directory.load(writeLog);
            loaded = true;
            return directory;
        } finally {
            if (!loaded) {
                store.close();
                directory.close();
            }
        }
    }

    void compact() throws IOException {
        try {
            files.compact(store.tables(), Compaction.Goal.ROUTINE, this::capture, () -> false);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    void save() throws IOException {
        try {
            files.commit(capture());
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }

    private void load(boolean writeLog) throws IOException {
        boolean hasLog = false;
        if (files.exists()) {
            Manifest.Found found = files.read(true, source -> in -> manifest.read(source, in));
            new Scrubber(files).verifyAllUnread(store.tables());
            if (found.lacksFilterTable()) {
                PendingGeneration.indexMetadata(store);
            }
            hasLog = found.hasLog();
        } else {
            create();
        }
        if (hasLog) {
            LogFile recovered = LogFile.recover(log, store.vectors.sequence(), new WritePath(store)::replay);
            if (writeLog) {
                store.logTo(recovered);
            }
        } else if (writeLog) {
            store.logTo(LogFile.create(log, store.vectors.sequence()));
            save();
        }
    }

    /** A checkpoint deletes files that it does not know, so a directory that holds anything else is left alone. */
    private void create() throws IOException {
        for (Path file : DurableFiles.list(files.path())) {
            if (!List.of("lock", "lost+found", MANIFEST + DurableFiles.DRAFT_SUFFIX)
                    .contains(file.getFileName().toString())) {
                throw new IOException(files.path() + " is not empty, and has no " + MANIFEST);
            }
        }
        save();
    }

    private Checkpoint capture() {
        Store.Image image = store.capture();
        return manifest.checkpoint(image, () -> {
            store.publish();
            try {
                if (image.logged() instanceof LogFile.Position saved) {
                    store.trimLog(saved);
                } else {
                    LogFile.delete(log);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
