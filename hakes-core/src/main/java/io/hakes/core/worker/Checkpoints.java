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
import java.util.stream.Stream;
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
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(2);

    private final Path directory;
    private final Replica replica;
    private final Function<LogEntry.Announce, Stage> newStage;
    private final CheckpointPolicy policy;
    private final Scrubber scrubber;

    private volatile long covered;
    private volatile long lastTry = System.nanoTime();
    private volatile @Nullable String problem;
    /** Set when the tables are known to be mapped from a damaged page, until they have been replaced. */
    private volatile @Nullable CorruptFileException damage;

    /** Set when the files are known to lack something that the tables still have. */
    private boolean incomplete;
    /** Set when the next checkpoint to succeed will delete pages that are mapped. */
    private boolean leavesGarbage;

    private long lastScrub = lastTry;
    private boolean closed;

    Checkpoints(Path directory, Replica replica, Function<LogEntry.Announce, Stage> newStage, CheckpointPolicy policy) {
        this.directory = directory;
        this.replica = replica;
        this.newStage = newStage;
        this.policy = policy;
        scrubber = new Scrubber(directory.resolve(MANIFEST));
    }

    /** Returns the last sequence number that the checkpoint on disk covers. */
    long covered() {
        return covered;
    }

    @Nullable
    String problem() {
        return problem;
    }

    /** If the tables must not be served any more, takes them from the replica and throws. */
    void requireUndamaged() throws CorruptFileException {
        if (damage instanceof CorruptFileException found) {
            replica.reset(null);
            throw found;
        }
    }

    List<Path> files() throws IOException {
        return Stream.concat(
                        Stream.of(directory.resolve(MANIFEST)).filter(Files::exists),
                        TableImage.pagesIn(directory).stream())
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
            adopt(files().isEmpty() ? new Tables(newStage) : Tables.read(manifest, newStage));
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
            if (TableImage.isPageName(name) && !isIntact(directory.resolve(name))) {
                peers.download(address, replica.collection(), replica.stream(), name, directory.resolve(name));
            }
        }
        Tables tables = Tables.read(draft, newStage);
        DurableFiles.rename(draft, directory.resolve(MANIFEST));
        adopt(tables);
    }

    /** Tells whether {@link #save} has anything to do. With nothing new to write, that is to check what is there. */
    boolean isDue() {
        Tables tables = replica.tables();
        if (tables == null || tables.position().sequence() == 0 || replica.isAheadOfLog() || damage != null) {
            return false;
        }
        Duration since = Duration.ofNanos(System.nanoTime() - lastTry);
        if (problem != null) {
            return since.compareTo(PAUSE_AFTER_FAILURE) > 0;
        }
        return since.compareTo(policy.interval()) > 0
                || (tables.position().sequence() > covered
                        && (tables.isCompactionAsked()
                                || tables.unsavedBytes() >= policy.size().toBytes()));
    }

    /** Compacts what is worth it or was asked for, and writes a checkpoint. Searches and writes go on meanwhile. */
    synchronized void save() {
        Tables tables = replica.tables();
        if (closed || tables == null || !isDue()) {
            return;
        }
        try {
            if (covered > 0 && System.nanoTime() - lastScrub > policy.interval().toNanos()) {
                lastScrub = System.nanoTime();
                incomplete |= !scrubber.isWhole(tables.tables());
            }
            if (incomplete || tables.position().sequence() > covered) {
                write(tables);
            }
            problem = null;
        } catch (CorruptFileException e) {
            damage = e;
        } catch (IOException | RuntimeException | OutOfMemoryError | InternalError e) {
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
            NativeMemory.release();
        }
    }

    /** Waits for a checkpoint that is under way, and allows no other. */
    synchronized void close() {
        closed = true;
    }

    private void write(Tables tables) throws IOException {
        DurableFiles.createDirectories(directory);
        Tables.Image image;
        do {
            compact(tables);
        } while ((image = tables.capture()) == null);
        image.write(directory.resolve(MANIFEST));
        tables.saved(image);
        covered = image.position().sequence();
        incomplete = false;
        // Last, since it can take seconds, and writers may be waiting for the log to be trimmed.
        if (leavesGarbage) {
            leavesGarbage = false;
            NativeMemory.release();
        } else if (image.bytes() >= policy.size().toBytes() / 2) {
            NativeMemory.releaseSoon(image.bytes());
        }
    }

    private void compact(Tables tables) throws IOException {
        boolean asked = tables.takeCompactionRequest();
        // The request may come of a dropped table, whose files this checkpoint deletes.
        leavesGarbage |= asked;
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
                leavesGarbage = true;
            }
        }
    }

    private void adopt(Tables tables) {
        replica.reset(tables);
        covered = tables.position().sequence();
        damage = null;
    }

    /** Throws for a page of a later release, which must not be written over. */
    private static boolean isIntact(Path page) throws IOException {
        try {
            TableImage.verifyPage(page);
            return true;
        } catch (CorruptFileException _) {
            return false;
        }
    }
}
