package io.hakes.core.file;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogPosition;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Appends to and trims the log files of one collection. {@link FileLog} owns one for each open log.
 *
 * <p>Appends that arrive during a sync are written together and share the next one (group commit). This object's
 * monitor guards changes to the files. Readers do not take it: they see only what is durable, through
 * {@link #durableState}.
 */
final class CollectionLog {
    private static final Logger LOG = LoggerFactory.getLogger(CollectionLog.class);

    private record PendingAppend(LogAppend append, CompletableFuture<Long> sequence) {}

    private final Path directory;
    private final long maxBytes;
    private final Queue<PendingAppend> waiting = new ConcurrentLinkedQueue<>();
    private final Map<StreamId, Long> covered = new ConcurrentHashMap<>();
    private final Map<StreamId, Map<String, Long>> checkpoints = new ConcurrentHashMap<>(2);
    private final Map<StreamId, Map<String, Long>> erasures = new ConcurrentHashMap<>(2);
    private final Set<FileLogReader> readers = ConcurrentHashMap.newKeySet();
    private final Object growthMonitor = new Object();
    private final AtomicBoolean flushPending = new AtomicBoolean();
    private volatile DurableLogState durableState;
    /** If set, the files must not be touched again, and appends fail with this exception. Guarded by this. */
    private @Nullable HakesException closed;

    private CollectionLog(Path directory, long maxBytes, DurableLogState durableState) {
        this.directory = directory;
        this.maxBytes = maxBytes;
        this.durableState = durableState;
    }

    static CollectionLog create(Path directory, long maxBytes) throws IOException {
        DurableFiles.createDirectories(directory);
        DurableLogState durableState = new DurableLogState(null, List.of(LogSegment.create(directory, null)));
        durableState.watermark().create(directory);
        return new CollectionLog(directory, maxBytes, durableState);
    }

    static CollectionLog open(Path directory, long maxBytes) throws IOException {
        DurableLogState durableState = LogRecovery.run(directory);
        return durableState.segments().isEmpty()
                ? create(directory, maxBytes)
                : new CollectionLog(directory, maxBytes, durableState);
    }

    DurableLogState durableState() {
        return durableState;
    }

    /**
     * Returns the checkpoint coverage that each stream's replica last reported, by node id. The caller may modify it.
     */
    Map<StreamId, Map<String, Long>> checkpoints() {
        return checkpoints;
    }

    /** As {@link #checkpoints}, for the sequence number up to which each replica has erased deleted data. */
    Map<StreamId, Map<String, Long>> erasures() {
        return erasures;
    }

    /** Returns a reader that is offered each frame as it becomes durable, until it is closed. */
    FileLogReader openReader(StreamId stream, long after) {
        FileLogReader reader = new FileLogReader(this, stream, after);
        readers.add(reader);
        return reader;
    }

    void closeReader(FileLogReader reader) {
        readers.remove(reader);
    }

    /** Waits until the durable state differs from {@code seen}, or until the timeout. */
    void awaitChange(DurableLogState seen, Duration wait) throws InterruptedException {
        long deadline = System.nanoTime() + wait.toNanos();
        synchronized (growthMonitor) {
            for (long left = wait.toNanos();
                    left > 0 && durableState.equals(seen);
                    left = deadline - System.nanoTime()) {
                TimeUnit.NANOSECONDS.timedWait(growthMonitor, left);
            }
        }
    }

    /** Queues an append. Someone must then call {@link #flush}. */
    CompletableFuture<Long> enqueue(LogAppend append) {
        PendingAppend next = new PendingAppend(append, new CompletableFuture<>());
        waiting.add(next);
        return next.sequence();
    }

    /**
     * Writes and syncs everything that is queued, unless another thread is already waiting to do so. The appends'
     * futures are completed after the lock is released.
     */
    void flush() {
        if (flushPending.getAndSet(true)) {
            return;
        }
        List<Runnable> completions = new ArrayList<>();
        synchronized (this) {
            flushPending.set(false);
            List<PendingAppend> group = new ArrayList<>();
            for (PendingAppend next; (next = waiting.poll()) != null; ) {
                group.add(next);
            }
            try {
                commit(group, completions);
            } catch (IOException | RuntimeException | Error e) {
                HakesException failure = e instanceof HakesException known
                        ? known
                        : ErrorCode.UNAVAILABLE.because("the log cannot be written: " + HakesException.describe(e), e);
                completions.clear();
                group.forEach(each -> completions.add(() -> each.sequence().completeExceptionally(failure)));
            }
        }
        completions.forEach(Runnable::run);
    }

    /** Records one stream's checkpoint coverage, and deletes the segments that are covered for every stream. */
    synchronized void trim(StreamId stream, long sequence) throws IOException {
        covered.put(stream, sequence);
        LogHead head = durableState.head();
        if (closed != null || head == null) {
            return;
        }
        long upTo = head.state().streams().stream()
                .mapToLong(each -> covered.getOrDefault(each, 0L))
                .min()
                .orElse(0);
        // Delete before rolling, since a full disk has no room for a new segment until then.
        deleteUpTo(upTo);
        if (upTo == head.sequence() && durableState.segments().getLast().first() <= upTo) {
            roll();
            deleteUpTo(upTo);
        }
    }

    synchronized void close(HakesException reason) {
        closed = reason;
    }

    private void deleteUpTo(long sequence) throws IOException {
        while (durableState.segments().size() > 1
                && durableState.segments().get(1).first() <= sequence + 1) {
            Path oldest = durableState.segments().getFirst().file();
            DurableLogState rest = new DurableLogState(
                    durableState.head(),
                    List.copyOf(durableState
                            .segments()
                            .subList(1, durableState.segments().size())));
            rest.watermark().overwrite(directory, true);
            durableState = rest;
            DurableFiles.delete(oldest);
        }
    }

    private void commit(List<PendingAppend> group, List<Runnable> completions) throws IOException {
        if (group.isEmpty()) {
            return;
        }
        if (closed != null) {
            throw closed;
        }
        long filled = durableState.segments().getLast().end()
                - durableState.segments().getLast().start();
        // Segments are deleted whole, so an erasure starts a new one: data to be erased must not share a file with
        // later writes.
        if (filled > maxBytes / 16
                || (filled > 0 && group.stream().anyMatch(each -> each.append().erases()))) {
            roll();
        }
        LogHead head = durableState.head();
        List<LogFrame.Encoded> frames = new ArrayList<>();
        for (PendingAppend each : group) {
            HakesException refusal = refusal(head, each.append());
            if (refusal != null) {
                completions.add(() -> each.sequence().completeExceptionally(refusal));
                continue;
            }
            LogPosition previous = head == null ? LogPosition.START : head.position();
            frames.add(LogFrame.encode(previous, each.append()));
            head = LogFrame.advance(
                    head, frames.getLast().position(), each.append().state());
            completions.add(() -> each.sequence().complete(previous.sequence() + 1));
        }
        List<LogSegment> segments = new ArrayList<>(durableState.segments());
        LogSegment last = segments.removeLast();
        segments.add(write(last, frames));
        synchronized (growthMonitor) {
            durableState = new DurableLogState(head, List.copyOf(segments));
            readers.forEach(reader -> reader.offer(last, frames));
            growthMonitor.notifyAll();
        }
        try {
            durableState.watermark().overwrite(directory, false);
        } catch (IOException e) {
            // The writes are durable, and the older watermark is still a valid lower bound.
            LOG.warn("{} cannot be written: {}", DurabilityWatermark.path(directory), HakesException.describe(e));
        }
    }

    private @Nullable HakesException refusal(@Nullable LogHead head, LogAppend append) {
        if (append.revision() != (head == null ? 0 : head.revision())) {
            return ErrorCode.STALE.because("the collection changed while the write was prepared");
        }
        if (append.state() == null
                && durableState.segments().stream().mapToLong(LogSegment::end).sum() > maxBytes) {
            return ErrorCode.OVERLOADED.because("the log is full: checkpoints have fallen behind the writes");
        }
        return null;
    }

    /**
     * Appends the frames and syncs, or truncates them again on failure. A failed sync is never retried, since the
     * operating system may have dropped the bytes and would then report success.
     */
    private LogSegment write(LogSegment segment, List<LogFrame.Encoded> frames) throws IOException {
        try (FileChannel channel = FileChannel.open(segment.file(), StandardOpenOption.WRITE)) {
            if (channel.size() < segment.end()) {
                throw new CorruptFileException(segment.file(), "it has been cut short while in use");
            }
            try {
                channel.position(segment.end());
                LogFrame.write(channel, frames);
                channel.force(false);
                return segment.endingAt(channel.position());
            } catch (IOException | OutOfMemoryError e) {
                // The log stays closed if the truncation fails too.
                closed = ErrorCode.UNAVAILABLE.because(
                        "the log is unusable until a restart: " + HakesException.describe(e));
                channel.truncate(segment.end()).force(true);
                closed = null;
                throw e;
            }
        }
    }

    private void roll() throws IOException {
        List<LogSegment> segments = new ArrayList<>(durableState.segments());
        try {
            segments.add(LogSegment.create(directory, durableState.head()));
        } catch (IOException e) {
            // Remove the new file, whose header would contradict any further write to the old segment. The log stays
            // closed if that fails too.
            closed =
                    ErrorCode.UNAVAILABLE.because("the log is unusable until a restart: " + HakesException.describe(e));
            DurableFiles.delete(LogSegment.path(directory, durableState.sequence() + 1));
            closed = null;
            throw e;
        }
        durableState = new DurableLogState(durableState.head(), List.copyOf(segments));
    }
}
