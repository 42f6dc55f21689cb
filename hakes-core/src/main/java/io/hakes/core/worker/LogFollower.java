package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.Role;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogPosition;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.WriteLog;
import io.hakes.core.task.PeriodicTask;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Keeps one replica in step with the log: loads its checkpoint, then reads and applies entries a batch at a time. An
 * entry is applied only if its predecessor is the replica's position. After a gap the follower copies a peer's
 * checkpoint, and if the log has lost writes that the replica has applied, the replica stops serving.
 *
 * <p>An {@link OpenReplica} owns it. Any thread may run a {@link #step}, but only one at a time.
 */
final class LogFollower {
    private static final Logger LOG = LoggerFactory.getLogger(LogFollower.class);

    /**
     * How long a reopened replica that was up to date waits for the log's head, before it serves its checkpoint anyway.
     */
    private static final Duration RESUME_TIMEOUT = Duration.ofSeconds(1);

    private final Replica replica;
    private final Checkpointer checkpointer;
    private final WorkerContext context;
    private final Runnable afterEntry;
    private final WriteLog log;
    private final PeerCopier copier;
    private final FollowerBackoff backoff = new FollowerBackoff();
    private final AtomicBoolean checkRequested = new AtomicBoolean();
    private volatile boolean needsCopy;
    private volatile boolean stopped;

    /** The replica's position when it was last closed. Only the first step uses it. */
    private @Nullable LogPosition resumeAt;

    /** Null until the first successful check of the head, and again after a failure or a gap. */
    private @Nullable LogReader reader;

    /** The log's last sequence number when its head was last read. */
    private long head;

    /** The log's last sequence number when the reader was created. The replica is ready once it has applied that. */
    private long catchUpTarget;

    /** Whether it holds a permit from {@link WorkerThreads#tailing}, and so blocks on the log for the next entry. */
    private boolean tailing;

    /**
     * Set while reading the stream just after a successful read of the head. A failure then is a fault of the stream,
     * and not an outage of the log.
     */
    private boolean reading;

    /** What was wrong with this replica's own checkpoint, for the error message if no peer can replace it. */
    private String damage = "";

    /** {@code afterEntry} runs after each entry. It may block, to apply back-pressure. */
    LogFollower(
            Replica replica,
            Checkpointer checkpointer,
            WorkerContext context,
            @Nullable LogPosition resumeAt,
            Runnable afterEntry) {
        this.afterEntry = afterEntry;
        this.replica = replica;
        this.checkpointer = checkpointer;
        this.context = context;
        this.resumeAt = resumeAt;
        log = context.services().log();
        copier = new PeerCopier(replica, checkpointer, context);
    }

    /**
     * Does the next piece of work, and returns whether another step should follow at once. Blocks, and never throws.
     */
    boolean step() {
        if (stopped || backoff.isPausing()) {
            return false;
        }
        reading = false;
        try {
            boolean more = advanceOrFail();
            backoff.succeeded(replica.isReady());
            return more;
        } catch (IOException | RuntimeException | Error e) {
            close();
            if (backoff.failed(HakesException.describe(e), replica.hasFailed() || reading) && !stopped) {
                LOG.warn(
                        "Following the log of collection {} failed, and will be tried again: {}",
                        replica.collection(),
                        HakesException.describe(e),
                        e instanceof HakesException ? null : e);
            }
            return false;
        }
    }

    /** Makes the next step compare the replica with the log's head. */
    void requestCheck() {
        checkRequested.set(true);
    }

    boolean isRetryDue() {
        return backoff.isRetryDue();
    }

    /** Tells whether it has failed so often that the failure is unlikely to be transient. */
    boolean keepsFailing() {
        return backoff.keepsFailing();
    }

    /** Tells whether the next step copies a peer's checkpoint, which can take long. */
    boolean needsCopy() {
        return needsCopy;
    }

    /** Tells whether the next step blocks on the log. Only the thread that runs the steps may call this. */
    boolean isTailing() {
        return tailing;
    }

    boolean isStopped() {
        return stopped;
    }

    void stop() {
        stopped = true;
    }

    /** Closes the reader and releases the tailing permit. No step may be under way on another thread. */
    void close() {
        stopTailing();
        if (reader != null) {
            reader.close();
            reader = null;
        }
    }

    private boolean advanceOrFail() throws IOException {
        try {
            return advance();
        } catch (DataLossException e) {
            replica.fail(e);
            rescue();
            throw e;
        } catch (HakesException e) {
            // Do not fail the replica here. Either it has failed already, or the log is unreachable and its data is
            // still valid.
            if (!(ErrorCode.STALE.matches(e) && retireIfDropped())) {
                throw e;
            }
        } catch (NoSuchFileException e) {
            if (!retireIfDropped()) {
                throw replica.cannotServe(HakesException.describe(e), e);
            }
        } catch (IOException | RuntimeException | Error e) {
            throw replica.cannotServe(HakesException.describe(e), e);
        }
        return false;
    }

    /**
     * Saves a refine replica's state in the rescue directory. A filter replica can be rebuilt from the shards instead.
     */
    void rescue() throws IOException {
        LogPosition applied = replica.replicaState() instanceof ReplicaState replicaState
                ? replicaState.position()
                : LogPosition.START;
        if (replica.stream().role() == Role.REFINE && applied.sequence() > 0) {
            checkpointer.rescue(context.assignment()
                    .rescueDirectory()
                    .resolve(
                            replica.collection(),
                            applied.sequence() + "-" + Long.toHexString(applied.batch()),
                            replica.stream().name()));
        }
    }

    private boolean advance() throws IOException {
        if (replica.replicaState() == null) {
            load();
        }
        checkpointer.requireUndamaged();
        if (needsCopy) {
            needsCopy = false;
            copier.copy(damage);
            damage = "";
            return true;
        }
        ReplicaState replicaState = requireNonNull(replica.replicaState());
        boolean checked = checkRequested.getAndSet(false) || reader == null;
        if (checked && !resumeOrCheck(replicaState)) {
            return false;
        }
        if (reader == null) {
            reader = log.read(
                    replica.collection(),
                    replica.stream(),
                    replicaState.position().sequence());
            catchUpTarget = head;
        }
        boolean behind = replicaState.position().sequence() < head;
        if (!behind) {
            replica.markAdvanced(head, true);
            if (checked && !tailing) {
                return false;
            }
        }
        reading = checked;
        List<LogRecord> records = reader.next(tailing && !behind ? PeriodicTask.POLL_INTERVAL : Duration.ZERO);
        reading = false;
        if (!records.isEmpty()) {
            return applyAll(replicaState, records);
        }
        stopTailing();
        if (behind) {
            return check(replicaState, log.head(replica.collection())) && handleGap();
        }
        // A waiting call may need a write that has been trimmed or lost, which only a check of the head shows.
        boolean needsCheck = !checked && replica.hasWaiters();
        if (needsCheck) {
            requestCheck();
        }
        return needsCheck;
    }

    private void load() throws IOException {
        // If the checkpointer unloaded the replica, the reader is still open, and is ahead of the checkpoint.
        close();
        DurableFiles.createDirectories(context.directory(replica.collection(), replica.stream()));
        try {
            checkpointer.load();
        } catch (CorruptFileException e) {
            LOG.error("{}; looking for the data in the log and on other replicas", e.getMessage());
            damage = e.getMessage() + "; ";
        } catch (HakesException e) {
            throw replica.cannotServe(HakesException.describe(e), e);
        }
    }

    /**
     * Checks the replica against the log's head. A reopened replica that was up to date serves even if the head cannot
     * be read: searches go on while Redis is down, whether or not their replica happened to be closed.
     */
    private boolean resumeOrCheck(ReplicaState replicaState) {
        boolean resumes = replicaState.position().equals(resumeAt);
        resumeAt = null;
        Mono<LogHead> read = log.head(replica.collection());
        return check(
                replicaState,
                !resumes
                        ? read
                        : read.timeout(
                                        RESUME_TIMEOUT,
                                        Mono.error(() -> ErrorCode.UNAVAILABLE.because("the log is slow to answer")))
                                .doOnError(
                                        error -> !(error instanceof DataLossException),
                                        _ -> replica.markAdvanced(
                                                replicaState.position().sequence(), true)));
    }

    private boolean applyAll(ReplicaState replicaState, List<LogRecord> records) {
        // Any entry but a write may change the generations. Read the state again, so that no checkpoint stores the old
        // one.
        if (!records.stream().allMatch(record -> EntryCodec.isWrite(record.entry()))
                && !check(replicaState, log.head(replica.collection()))) {
            return false;
        }
        boolean wasReady = replica.isReady();
        for (LogRecord record : records) {
            if (!apply(replicaState, record)) {
                return handleGap();
            }
            replica.markAdvanced(head, record.position().sequence() >= catchUpTarget);
            afterEntry.run();
        }
        // More writes are likely to follow, so block on the log for them if a permit is free.
        tailing = tailing || (wasReady && context.threads().tailing.tryAcquire());
        return true;
    }

    private boolean handleGap() {
        close();
        replica.suspend();
        needsCopy = true;
        return true;
    }

    private void stopTailing() {
        if (tailing) {
            tailing = false;
            context.threads().tailing.release();
        }
    }

    private boolean apply(ReplicaState replicaState, LogRecord record) {
        if (record.previous().sequence() > replicaState.position().sequence()) {
            return false;
        }
        if (!record.previous().equals(replicaState.position())) {
            throw diverged(
                    replicaState,
                    "holds another write " + replicaState.position().sequence());
        }
        try {
            replicaState.apply(record);
            return true;
        } catch (RuntimeException | Error e) {
            // Reading a mapped file gives an InternalError, if the disk fails or the file has been cut short.
            replica.reset(null);
            long write = record.position().sequence();
            throw replica.cannotServe(
                    "write " + write + " cannot be applied: " + HakesException.describe(e) + "; the next try is in "
                            + backoff.pauseAfterWrite(write).toSeconds() + " s",
                    e);
        }
    }

    /**
     * Compares the replica with the log's head, and throws if the log has lost a write that the replica has applied.
     * Returns false if this stream has been retired, or its collection dropped.
     */
    private boolean check(ReplicaState replicaState, Mono<LogHead> read) {
        LogHead found = read.blockOptional().orElse(null);
        LogPosition ours = replicaState.position();
        if (found == null) {
            if (!retireIfDropped()) {
                throw diverged(replicaState, "is gone");
            }
            close();
            return false;
        }
        if (found.sequence() <= ours.sequence() && !found.position().equals(ours)) {
            throw diverged(
                    replicaState,
                    "now ends at " + (found.sequence() == ours.sequence() ? "another write " : "write ")
                            + found.sequence());
        }
        replicaState.setCollection(found.state());
        head = found.sequence();
        if (!found.state().streams().contains(replica.stream())) {
            close();
            return false;
        }
        return true;
    }

    /**
     * Retires the replica if its collection has been dropped, and tells whether it has. A drop changes the catalog
     * before it deletes the log, so a dropped log is never mistaken for a lost one.
     */
    private boolean retireIfDropped() {
        ClusterServices services = context.services();
        boolean dropped = services.isDropped(
                replica.collection(), services.catalog().read().blockOptional().orElseThrow());
        if (dropped) {
            replica.fail(ErrorCode.STALE.because("the collection has been dropped"));
        }
        return dropped;
    }

    private DataLossException diverged(ReplicaState replicaState, String finding) {
        return new DataLossException(replica.stream().label()
                + " cannot serve: the log has lost acknowledged writes: this replica has applied write "
                + replicaState.position().sequence() + ", but the log " + finding);
    }
}
