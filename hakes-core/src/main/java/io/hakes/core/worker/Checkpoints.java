package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogEntry;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A replica's directory. This object's monitor keeps saving, loading and copying from a peer apart; it is taken before
 * that of {@link Tables}, and is held for long, so neither readers nor the applying of entries need it.
 */
final class Checkpoints {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpoints.class);
    static final String MANIFEST = "checkpoint";
    private static final Pattern PAGE = Pattern.compile("[0-9a-f-]+\\.page");
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(2);

    private final Path directory;
    private final Replica replica;
    private final Function<LogEntry.Announce, Stage> newStage;
    private final CheckpointPolicy policy;

    private volatile long covered;
    private volatile long lastTry = System.nanoTime();
    private volatile @Nullable String problem;
    private boolean closed;

    Checkpoints(Path directory, Replica replica, Function<LogEntry.Announce, Stage> newStage, CheckpointPolicy policy) {
        this.directory = directory;
        this.replica = replica;
        this.newStage = newStage;
        this.policy = policy;
    }

    /** Returns the last sequence number that the checkpoint on disk covers. */
    long covered() {
        return covered;
    }

    @Nullable
    String problem() {
        return problem;
    }

    List<Path> files() throws IOException {
        return DurableFiles.list(directory).stream()
                .filter(file -> file.endsWith(MANIFEST)
                        || PAGE.matcher(file.getFileName().toString()).matches())
                .toList();
    }

    static List<Path> pagesIn(Path directory) throws IOException {
        return DurableFiles.list(directory).stream()
                .filter(file -> PAGE.matcher(file.getFileName().toString()).matches())
                .toList();
    }

    /** Keeps all that the replica holds in another directory, unless that has been done. */
    synchronized void rescue(Path to) throws IOException {
        if (!closed && replica.tables() instanceof Tables tables && !Files.exists(to.resolve(MANIFEST))) {
            tables.takeCompactionRequest();
            Rescue.save(requireNonNull(tables.capture()), directory, to);
            LOG.error(
                    "The log has lost writes. All that {} holds is kept in {}",
                    replica.stream().label(),
                    to);
        }
    }

    /** Gives the replica what is on disk. If that is damaged, the replica is left empty and this throws. */
    synchronized void load() throws IOException {
        Path manifest = directory.resolve(MANIFEST);
        try {
            adopt(Files.exists(manifest) ? Tables.read(manifest, newStage) : new Tables(newStage));
        } catch (CorruptFileException e) {
            adopt(new Tables(newStage));
            throw e;
        }
    }

    /**
     * Takes a peer's checkpoint in place of ours, which stays until the new one has been verified. The peer may compact
     * meanwhile and delete a page; then this throws, and the next try keeps the pages that it already has.
     */
    synchronized void copyFrom(Peers peers, String address) throws IOException {
        DurableFiles.createDirectories(directory);
        Path draft = directory.resolve(MANIFEST + ".peer");
        peers.download(address, replica.collection(), replica.stream(), MANIFEST, draft);
        for (String name : peers.files(address, replica.collection(), replica.stream())) {
            if (PAGE.matcher(name).matches() && !TableImage.isIntactPage(directory.resolve(name))) {
                peers.download(address, replica.collection(), replica.stream(), name, directory.resolve(name));
            }
        }
        Tables tables = Tables.read(draft, newStage);
        DurableFiles.rename(draft, directory.resolve(MANIFEST));
        adopt(tables);
    }

    boolean isDue() {
        Tables tables = replica.tables();
        if (tables == null || tables.position().sequence() <= covered || replica.isAheadOfLog()) {
            return false;
        }
        Duration since = Duration.ofNanos(System.nanoTime() - lastTry);
        return problem != null
                ? since.compareTo(PAUSE_AFTER_FAILURE) > 0
                : tables.isCompactionAsked()
                        || tables.unsavedBytes() >= policy.size().toBytes()
                        || since.compareTo(policy.interval()) > 0;
    }

    /** Compacts what is worth it or was asked for, and writes a checkpoint. Searches and writes go on meanwhile. */
    synchronized void save() {
        Tables tables = replica.tables();
        if (closed || tables == null || !isDue()) {
            return;
        }
        try {
            DurableFiles.createDirectories(directory);
            // The request may come of a dropped table, whose files this checkpoint deletes.
            boolean asked = tables.isCompactionAsked();
            Tables.Image image;
            do {
                compact(tables);
            } while ((image = tables.capture()) == null);
            image.write(directory.resolve(MANIFEST));
            tables.saved(image);
            covered = image.position().sequence();
            problem = null;
            if (asked || image.bytes() >= policy.size().toBytes() / 2) {
                releaseMemory();
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            if (problem == null) {
                LOG.error("The checkpoint in {} failed, and will be tried again", directory, e);
            }
            problem = HakesException.describe(e);
        }
        lastTry = System.nanoTime();
    }

    /** Lets go of the replica's rows, once closed. A deleted file keeps its room on the disk while it is mapped. */
    synchronized void unmap() {
        replica.reset(null);
        if (covered > 0) {
            releaseMemory();
        }
    }

    /** Waits for a checkpoint that is under way, and allows no other. */
    synchronized void close() {
        closed = true;
    }

    private void compact(Tables tables) throws IOException {
        boolean asked = tables.takeCompactionRequest();
        for (Table<?> table : tables.tables()) {
            // After a failure the disk may be full; a plain checkpoint needs less room, and lets the log go.
            if (problem == null && (table.isWorthCompacting() || (asked && table.tombstones() > 0))) {
                // Filling the disk in the attempt would fail the log's writes as well.
                long needed = table.bytes()
                        / Math.max(1, table.snapshot().live() + table.tombstones())
                        * table.snapshot().live();
                if (Files.getFileStore(directory).getUsableSpace() < needed) {
                    throw new IOException("compacting needs " + needed + " bytes of free disk");
                }
                table.compact(directory);
                releaseMemory();
            }
        }
    }

    private void adopt(Tables tables) {
        replica.reset(tables);
        covered = tables.position().sequence();
    }

    /**
     * Native pages and mappings of deleted files are freed by the garbage collector, which sees only a few small
     * objects and feels no pressure. The launcher makes this collection a concurrent one.
     */
    private static void releaseMemory() {
        System.gc();
    }
}
