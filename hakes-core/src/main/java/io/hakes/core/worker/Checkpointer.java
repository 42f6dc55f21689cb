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
import io.hakes.index.segment.FileKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * When a replica's directory is loaded, saved and checked. This object's monitor keeps those apart from each other and
 * from copying a peer's; it is taken before that of {@link ReplicaState}, and is held for long, so neither readers nor
 * the applying of entries need it.
 */
final class Checkpointer {

    private static final Logger LOG = LoggerFactory.getLogger(Checkpointer.class);

    static final String MANIFEST = "checkpoint";

    private static final String PEERS_MANIFEST = MANIFEST + ".peer";

    private static final Duration PAUSE_AFTER_FAILED_ERASURE = Duration.ofMinutes(1);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(2);

    private final CheckpointDirectory directory;
    private final Replica replica;
    private final Function<LogEntry.Announce, StageTable> newStage;
    private final CheckpointPolicy policy;
    private final Scrubber scrubber;

    private volatile CheckpointCoverage coverage = CheckpointCoverage.NOTHING;
    private volatile long lastTry = System.nanoTime();
    private volatile @Nullable String problem;

    /** Why the last erasure failed. Plain checkpoints go on meanwhile, so that the log is trimmed. */
    private volatile @Nullable String erasureProblem;

    private volatile long lastErasureTry;

    /** Set when the tables are known to be mapped from a damaged file, until they have been replaced. */
    private volatile @Nullable CorruptFileException damage;

    /** Set while a large replica serves from pages that have not all been verified yet. */
    private volatile boolean verifying;

    private volatile boolean closed;

    /** Set when the files are known to lack something that the tables still have. */
    private boolean incomplete;

    private volatile boolean saveRequested;

    /** Set until the next checkpoint has compacted away nearly all the dead rows. */
    private volatile boolean purgeRequested;

    private boolean loadedBefore;
    private long lastScrub = lastTry;

    Checkpointer(
            Path directory,
            Replica replica,
            Function<LogEntry.Announce, StageTable> newStage,
            CheckpointPolicy policy) {
        this.directory = in(directory);
        this.replica = replica;
        this.newStage = newStage;
        this.policy = policy;
        scrubber = new Scrubber(this.directory);
    }

    static CheckpointDirectory in(Path directory) {
        return new CheckpointDirectory(directory.resolve(MANIFEST), ReplicaState.FORMAT);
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

    /** If the tables must not be served any more, takes them from the replica and throws. */
    void requireUndamaged() throws CorruptFileException {
        if (damage instanceof CorruptFileException found) {
            replica.reset(null);
            throw found;
        }
    }

    List<Path> files() throws IOException {
        return Stream.concat(
                        Stream.of(directory.manifest()).filter(Files::exists),
                        CheckpointDirectory.dataFiles(directory.path()).stream())
                .toList();
    }

    /** Keeps all that the replica holds in another directory, unless that has been done. */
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
     * Gives the replica what is on disk. If that is damaged, the replica is left empty and this throws. The first load
     * leaves most pages of a large replica to {@link #save}; a later one may be the result of damage, and reads all.
     */
    synchronized void load() throws IOException {
        boolean whole = loadedBefore;
        loadedBefore = true;
        try {
            adopt(directory.exists() ? withoutLeftovers(open(directory, whole)) : new ReplicaState(newStage));
        } catch (CorruptFileException e) {
            adopt(new ReplicaState(newStage));
            throw e;
        }
    }

    /**
     * Takes a peer's checkpoint in place of ours, which stays until the new one has been verified. The peer may compact
     * meanwhile and delete a file; then this throws, and the next try keeps the files that it already has.
     */
    synchronized void copyFrom(PeerCheckpoints peers, String address) throws IOException {
        DurableFiles.createDirectories(directory.path());
        Path draft = directory.path().resolve(PEERS_MANIFEST);
        peers.download(address, replica.collection(), replica.stream(), MANIFEST, draft);
        for (String name : peers.files(address, replica.collection(), replica.stream())) {
            Optional<FileKind> kind = FileKind.of(name);
            if (kind.isPresent() && !isIntact(kind.get(), directory.path().resolve(name))) {
                peers.download(
                        address,
                        replica.collection(),
                        replica.stream(),
                        name,
                        directory.path().resolve(name));
            }
        }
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

    /** Makes a compaction due now, if it would free a share of the replica's heap that is worth having. */
    void requestPurge() {
        if (replica.replicaState() instanceof ReplicaState replicaState && hasDeadRows(replicaState)) {
            purgeRequested = true;
        }
    }

    /** Tells whether asking for a checkpoint would lead to one. */
    boolean canSave() {
        return !closed && problem == null && damage == null && !replica.isAheadOfLog();
    }

    /** Tells whether {@link #save} has anything to do. With nothing new to write, that is to check what is there. */
    boolean isDue() {
        ReplicaState replicaState = replica.replicaState();
        if (replicaState == null
                || replicaState.position().sequence() == 0
                || replica.isAheadOfLog()
                || damage != null) {
            return false;
        }
        return problem != null ? hasPassed(PAUSE_AFTER_FAILURE, lastTry) : verifying || isWriteDue(replicaState);
    }

    /** Compacts what is worth it or was asked for, and writes a checkpoint. Searches and writes go on meanwhile. */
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
                lastTry = System.nanoTime();
            }
            problem = null;
        } catch (IOException | RuntimeException | OutOfMemoryError | InternalError e) {
            fail(replicaState, e instanceof UncheckedIOException unchecked ? requireNonNull(unchecked.getCause()) : e);
        }
    }

    /** Releases the replica's memory and mappings, once closed. A deleted file keeps its room while it is mapped. */
    synchronized void unmap() {
        replica.reset(null);
    }

    /** Waits for the present step of a checkpoint that is under way, and allows no other. */
    void close() {
        closed = true;
        synchronized (this) {
            verifying = false;
        }
    }

    private boolean isWriteDue(ReplicaState replicaState) {
        return hasPassed(policy.interval(), lastTry)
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
            DurableFiles.createDirectories(directory.path());
            compact(replicaState, purge ? Compaction.Goal.FREE_MEMORY : Compaction.Goal.ROUTINE);
            Files.deleteIfExists(directory.path().resolve(PEERS_MANIFEST));
            directory.commit(capture(replicaState));
            incomplete = false;
        }
    }

    private void compact(ReplicaState replicaState, Compaction.Goal unasked) throws IOException {
        long request = replicaState.compactionRequest();
        long erasure = 0;
        // After a failure the disk may be full; a plain checkpoint needs less room, and lets the log go.
        if (problem == null && isErasureDue(replicaState)) {
            erasure = replicaState.erasureRequest();
            erase(replicaState);
        } else if (problem == null) {
            Compaction.Goal goal = request > 0 ? Compaction.Goal.THOROUGH : unasked;
            directory.compact(replicaState.tables(), goal, () -> capture(replicaState), () -> closed);
        }
        if (!closed) {
            replicaState.answerRequests(request, erasure);
        }
    }

    private void erase(ReplicaState replicaState) throws IOException {
        try {
            directory.compact(replicaState.tables(), Compaction.Goal.ERASE, () -> capture(replicaState), () -> closed);
            erasureProblem = null;
        } catch (IOException | RuntimeException | Error e) {
            lastErasureTry = System.nanoTime();
            erasureProblem = "deleted data cannot be erased: " + HakesException.describe(e);
            throw e;
        }
    }

    private boolean isErasureDue(ReplicaState replicaState) {
        return replicaState.erasureRequest() > 0
                && (erasureProblem == null || hasPassed(PAUSE_AFTER_FAILED_ERASURE, lastErasureTry));
    }

    private Checkpoint capture(ReplicaState replicaState) {
        return replicaState.capture(
                now -> coverage = new CheckpointCoverage(Math.max(covered(), now.checkpointed()), now.erased()));
    }

    private void fail(ReplicaState replicaState, Throwable cause) {
        lastTry = System.nanoTime();
        if (cause instanceof CorruptFileException found) {
            damage = found;
        } else if (replicaState.equals(replica.replicaState())) {
            if (problem == null) {
                LOG.error("The checkpoint in {} failed, and will be tried again", directory.path(), cause);
            }
            problem = HakesException.describe(cause);
        }
    }

    private ReplicaState open(CheckpointDirectory source, boolean whole) throws IOException {
        ReplicaState replicaState = ReplicaState.read(source, true, newStage);
        try {
            if (whole) {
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
     * Files that the manifest does not name may hold what an erasure has since removed. A checkpoint also deletes them.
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

    /** Throws for a file of a later release, which must not be written over. */
    private static boolean isIntact(FileKind kind, Path file) throws IOException {
        try {
            kind.format().verify(file);
            return true;
        } catch (CorruptFileException _) {
            return false;
        }
    }
}
