package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogEntry;
import io.hakes.index.CorruptFileException;
import io.hakes.index.checkpoint.Checkpoint;
import io.hakes.index.checkpoint.CheckpointDirectory;
import io.hakes.index.checkpoint.Scrubber;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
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
 * Manages one replica's directory: loads its checkpoint, decides when a new one is due and writes it, and verifies the
 * files. Compaction and erasure are part of writing a checkpoint. An {@link OpenReplica} owns it: the follower's task
 * loads and copies, and the saving task calls {@link #save}.
 *
 * <p>This object's monitor keeps loading, saving and copying from a peer apart. It is taken before the monitor of
 * {@link ReplicaState}, and is held for long periods, so neither reading nor applying entries takes it.
 */
final class Checkpointer {

    private static final Logger LOG = LoggerFactory.getLogger(Checkpointer.class);

    static final String MANIFEST = "checkpoint";

    private static final Duration ERASURE_RETRY_DELAY = Duration.ofMinutes(1);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(2);

    private final CheckpointDirectory directory;
    private final Replica replica;
    private final Function<LogEntry.Announce, StageTable> tableFactory;
    private final CheckpointPolicy policy;
    private final Scrubber scrubber;

    private volatile CheckpointCoverage coverage = CheckpointCoverage.NOTHING;
    private volatile long lastAttempt = System.nanoTime();
    private volatile @Nullable String problem;

    /** Why the last erasure failed. Plain checkpoints go on meanwhile, so that the log is trimmed. */
    private volatile @Nullable String erasureProblem;

    private volatile long lastErasureAttempt;

    /** Set when the tables are mapped from a file that is known to be damaged, until they have been replaced. */
    private volatile @Nullable CorruptFileException damage;

    /** Set while a large replica serves from pages that have not all been verified yet. */
    private volatile boolean verifying;

    private volatile boolean closed;

    /**
     * Set while the files fall short of the tables: one has been found lost or damaged and can be written again, or the
     * result of a compaction or an erasure has not been committed.
     */
    private boolean incomplete;

    private volatile boolean saveRequested;

    /** Set when memory is short, so that the next checkpoint compacts away nearly all the dead rows. */
    private volatile boolean purgeRequested;

    private boolean loadedBefore;
    private long lastScrub = lastAttempt;

    Checkpointer(
            Path directory,
            Replica replica,
            Function<LogEntry.Announce, StageTable> tableFactory,
            CheckpointPolicy policy) {
        this.directory = in(directory);
        this.replica = replica;
        this.tableFactory = tableFactory;
        this.policy = policy;
        scrubber = new Scrubber(this.directory);
    }

    static CheckpointDirectory in(Path directory) {
        return new CheckpointDirectory(directory.resolve(MANIFEST), ReplicaState.FORMAT);
    }

    /** Lists the checkpoint's files in a replica's directory. The replica need not be open. */
    static List<Path> filesIn(Path directory) throws IOException {
        return Stream.concat(
                        Stream.of(directory.resolve(MANIFEST)).filter(Files::exists),
                        CheckpointDirectory.dataFiles(directory).stream())
                .toList();
    }

    /** Returns the last sequence number that the checkpoint on disk covers. */
    long covered() {
        return coverage.checkpointed();
    }

    CheckpointCoverage coverage() {
        return coverage;
    }

    @Nullable
    String problem() {
        return problem != null ? problem : erasureProblem;
    }

    /** If a damaged file has been found, unloads the replica's tables so that they are not served, and throws. */
    void requireUndamaged() throws CorruptFileException {
        if (damage instanceof CorruptFileException found) {
            replica.reset(null);
            throw found;
        }
    }

    /** Saves the replica's current state to another directory, unless that already has a checkpoint. */
    synchronized void rescue(Path to) throws IOException {
        if (!closed
                && replica.replicaState() instanceof ReplicaState replicaState
                && !Files.exists(to.resolve(MANIFEST))) {
            ReplicaRescue.save(replicaState, directory.path(), to);
            LOG.error(
                    "The log has lost writes. All that {} holds is kept in {}",
                    replica.stream().label(),
                    to);
        }
    }

    /**
     * Loads the checkpoint into the replica. If it is damaged, the replica is left empty and this throws. The first
     * load of a large replica leaves most pages for {@link #save} to verify later. Any later load may be the result of
     * damage, so it verifies them all.
     */
    synchronized void load() throws IOException {
        boolean verifyAll = loadedBefore;
        loadedBefore = true;
        try {
            adopt(directory.exists() ? withoutLeftovers(open(directory, verifyAll)) : new ReplicaState(tableFactory));
        } catch (CorruptFileException e) {
            adopt(new ReplicaState(tableFactory));
            throw e;
        }
    }

    /** Replaces the checkpoint with a peer's. The old one stays until the new one has been verified. */
    synchronized void copyFrom(PeerCheckpoints peers, String address) throws IOException {
        Path draft = CheckpointDownload.fetch(peers, address, replica.collection(), replica.stream(), directory.path());
        ReplicaState replicaState = open(new CheckpointDirectory(draft, ReplicaState.FORMAT), true);
        try {
            DurableFiles.rename(draft, directory.manifest());
        } catch (IOException e) {
            replicaState.close();
            throw e;
        }
        adopt(withoutLeftovers(replicaState));
    }

    /** Makes a checkpoint due now, if there is anything new to write. */
    void requestSave() {
        saveRequested = true;
    }

    /** Makes a compaction due now, if there are enough dead rows for it to free a useful amount of heap. */
    void requestPurge() {
        if (replica.replicaState() instanceof ReplicaState replicaState && hasDeadRows(replicaState)) {
            purgeRequested = true;
        }
    }

    /** Tells whether a requested checkpoint would be written. */
    boolean canSave() {
        return !closed && problem == null && damage == null && !replica.isAheadOfLog();
    }

    /** Tells whether {@link #save} has anything to do: a checkpoint to write, or files to verify. */
    boolean isDue() {
        ReplicaState replicaState = replica.replicaState();
        if (replicaState == null
                || replicaState.position().sequence() == 0
                || replica.isAheadOfLog()
                || damage != null) {
            return false;
        }
        return problem != null ? hasPassed(RETRY_DELAY, lastAttempt) : verifying || isWriteDue(replicaState);
    }

    /**
     * Does what is due: verifies files, compacts or erases, and writes a checkpoint. Searches and writes go on
     * meanwhile.
     */
    synchronized void save() {
        ReplicaState replicaState = replica.replicaState();
        if (closed || replicaState == null || !isDue()) {
            return;
        }
        try {
            if (verifying) {
                verifyMore(replicaState);
            }
            if (problem != null || isWriteDue(replicaState)) {
                saveRequested = false;
                scrubAndWrite(replicaState);
                lastAttempt = System.nanoTime();
            }
            problem = null;
        } catch (IOException | RuntimeException | OutOfMemoryError | InternalError e) {
            fail(replicaState, e instanceof UncheckedIOException unchecked ? requireNonNull(unchecked.getCause()) : e);
        }
    }

    /**
     * Releases the replica's memory and mappings after {@link #close}. A deleted file takes disk space while it is
     * mapped.
     */
    synchronized void unmap() {
        replica.reset(null);
    }

    /** Cuts short a compaction that is under way, waits for its checkpoint, and prevents any further one. */
    void close() {
        closed = true;
        synchronized (this) {
            verifying = false;
        }
    }

    private boolean isWriteDue(ReplicaState replicaState) {
        return hasPassed(policy.interval(), lastAttempt)
                || replicaState.needsCheckpoint()
                || purgeRequested
                || isErasureDue(replicaState)
                || (replicaState.position().sequence() > covered()
                        && (saveRequested
                                || replicaState.unsavedBytes() >= policy.size().toBytes()));
    }

    private void verifyMore(ReplicaState replicaState) throws IOException {
        if (scrubber.verifyUnread(replicaState.tables())) {
            verifying = false;
            replicaState.tables().forEach(Table::preload);
        }
    }

    private void scrubAndWrite(ReplicaState replicaState) throws IOException {
        if (covered() > 0 && hasPassed(policy.interval(), lastScrub)) {
            lastScrub = System.nanoTime();
            scrubber.findLoss(replicaState.tables(), replicaState.attachments()).ifPresent(loss -> {
                LOG.error("{}; writing it anew from memory", loss.getMessage());
                incomplete = true;
            });
        }
        boolean purge = purgeRequested;
        purgeRequested = false;
        if (incomplete
                || replicaState.needsCheckpoint()
                || isErasureDue(replicaState)
                || replicaState.position().sequence() > covered()
                || (purge && hasDeadRows(replicaState))) {
            incomplete = true;
            DurableFiles.createDirectories(directory.path());
            compact(replicaState, purge ? Compaction.Goal.FREE_MEMORY : Compaction.Goal.ROUTINE);
            CheckpointDownload.discard(directory.path());
            directory.commit(capture(replicaState));
            incomplete = false;
        }
    }

    private void compact(ReplicaState replicaState, Compaction.Goal defaultGoal) throws IOException {
        long request = replicaState.compactionRequest();
        long erasure = 0;
        // Skip compaction after a failure. The disk may be full, and a plain checkpoint needs less room and lets the
        // log be trimmed.
        if (problem == null && isErasureDue(replicaState)) {
            erasure = replicaState.erasureRequest();
            erase(replicaState);
        } else if (problem == null) {
            Compaction.Goal goal = request > 0 ? Compaction.Goal.THOROUGH : defaultGoal;
            directory.compact(replicaState.tables(), goal, () -> capture(replicaState), () -> closed);
        }
        if (!closed) {
            replicaState.completeRequests(request, erasure);
        }
    }

    private void erase(ReplicaState replicaState) throws IOException {
        try {
            directory.compact(replicaState.tables(), Compaction.Goal.ERASE, () -> capture(replicaState), () -> closed);
            erasureProblem = null;
        } catch (IOException | RuntimeException | Error e) {
            lastErasureAttempt = System.nanoTime();
            erasureProblem = "deleted data cannot be erased: " + HakesException.describe(e);
            throw e;
        }
    }

    private boolean isErasureDue(ReplicaState replicaState) {
        return replicaState.erasureRequest() > 0
                && (erasureProblem == null || hasPassed(ERASURE_RETRY_DELAY, lastErasureAttempt));
    }

    private Checkpoint capture(ReplicaState replicaState) {
        return replicaState.capture(
                now -> coverage = new CheckpointCoverage(Math.max(covered(), now.checkpointed()), now.erased()));
    }

    private void fail(ReplicaState replicaState, Throwable cause) {
        lastAttempt = System.nanoTime();
        if (cause instanceof CorruptFileException found) {
            damage = found;
        } else if (replicaState.equals(replica.replicaState())) {
            if (problem == null) {
                LOG.error("The checkpoint in {} failed, and will be tried again", directory.path(), cause);
            }
            problem = HakesException.describe(cause);
            if (replicaState.tables().stream().anyMatch(Table::isTorn)) {
                // The follower loads the last checkpoint again, and replays the log.
                replica.reset(null);
            }
        }
    }

    private ReplicaState open(CheckpointDirectory source, boolean verifyAll) throws IOException {
        ReplicaState replicaState = ReplicaState.read(source, true, tableFactory);
        try {
            if (verifyAll) {
                scrubber.verifyAllUnread(replicaState.tables());
            }
            verifying = !scrubber.verifyUnread(replicaState.tables());
            return replicaState;
        } catch (IOException | RuntimeException e) {
            replicaState.close();
            throw e;
        }
    }

    /**
     * Deletes the files that the manifest does not name, since they may hold data that has been erased. If a checkpoint
     * is due at once, that is left to the checkpoint.
     */
    private ReplicaState withoutLeftovers(ReplicaState replicaState) throws IOException {
        try {
            if (!replicaState.needsCheckpoint()) {
                directory.deleteLeftovers(replicaState.tables(), replicaState.attachments());
            }
            return replicaState;
        } catch (IOException | RuntimeException e) {
            replicaState.close();
            throw e;
        }
    }

    private void adopt(ReplicaState replicaState) {
        replica.reset(replicaState);
        coverage = replicaState.coverage();
        erasureProblem = null;
        damage = null;
    }

    private static boolean hasDeadRows(ReplicaState replicaState) {
        return replicaState.tables().stream().map(Table::size).anyMatch(Compaction.Goal.FREE_MEMORY::isMissedBy);
    }

    private static boolean hasPassed(Duration time, long since) {
        return System.nanoTime() - since > time.toNanos();
    }
}
