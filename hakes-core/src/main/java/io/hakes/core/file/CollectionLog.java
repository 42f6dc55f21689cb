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
 * The log files of one collection. Appends that arrive while a sync is under way share the next one. Readers see only
 * what is durable, through {@link #durableState}.
 */
final class CollectionLog {
    private static final Logger LOG = LoggerFactory.getLogger(CollectionLog.class);

    private record Waiting(LogAppend append, CompletableFuture<Long> sequence) {}

    private final Path directory;
    private final long maxBytes;
    private final Queue<Waiting> waiting = new ConcurrentLinkedQueue<>();
    private final Map<StreamId, Long> covered = new ConcurrentHashMap<>();
    private final Map<StreamId, Map<String, Long>> checkpoints = new ConcurrentHashMap<>(2);
    private final Map<StreamId, Map<String, Long>> erasures = new ConcurrentHashMap<>(2);
    private final Set<FileLogReader> readers = ConcurrentHashMap.newKeySet();
    private final Object growth = new Object();
    private final AtomicBoolean flushToCome = new AtomicBoolean();
    private volatile DurableLogState durableState;
    /** Set once the files must not be touched again. Guarded by this. */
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

    /** Returns what each stream's replica last said of its checkpoint, by its node's id. The caller may change it. */
    Map<StreamId, Map<String, Long>> checkpoints() {
        return checkpoints;
    }

    /** The same for how far it has erased. */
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

    /** Waits until the tail is no longer {@code seen}, or for so long. */
    void awaitChange(DurableLogState seen, Duration wait) throws InterruptedException {
        long deadline = System.nanoTime() + wait.toNanos();
        synchronized (growth) {
            for (long left = wait.toNanos();
                    left > 0 && durableState.equals(seen);
                    left = deadline - System.nanoTime()) {
                TimeUnit.NANOSECONDS.timedWait(growth, left);
            }
        }
    }

    /** Queues an append. Someone must then call {@link #flush}. */
    CompletableFuture<Long> enqueue(LogAppend append) {
        Waiting next = new Waiting(append, new CompletableFuture<>());
        waiting.add(next);
        return next.sequence();
    }

    /** Writes and syncs all that is queued, unless another thread waits to. The callers go on outside the lock. */
    void flush() {
        if (flushToCome.getAndSet(true)) {
            return;
        }
        List<Runnable> answers = new ArrayList<>();
        synchronized (this) {
            flushToCome.set(false);
            List<Waiting> group = new ArrayList<>();
            for (Waiting next; (next = waiting.poll()) != null; ) {
                group.add(next);
            }
            try {
                commit(group, answers);
            } catch (IOException | RuntimeException | Error e) {
                HakesException failure = e instanceof HakesException known
                        ? known
                        : ErrorCode.UNAVAILABLE.because("the log cannot be written: " + HakesException.describe(e), e);
                answers.clear();
                group.forEach(each -> answers.add(() -> each.sequence().completeExceptionally(failure)));
            }
        }
        answers.forEach(Runnable::run);
    }

    /** Deletes the segments that every stream has a checkpoint for. */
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
        // Deleting comes first, since a full disk has no room for a new segment until then.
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

    private void commit(List<Waiting> group, List<Runnable> answers) throws IOException {
        if (group.isEmpty()) {
            return;
        }
        if (closed != null) {
            throw closed;
        }
        long filled = durableState.segments().getLast().end()
                - durableState.segments().getLast().start();
        // Files are deleted whole, so what is to be erased must share none with later writes.
        if (filled > maxBytes / 16
                || (filled > 0 && group.stream().anyMatch(each -> each.append().erases()))) {
            roll();
        }
        LogHead head = durableState.head();
        List<LogFrame.Encoded> frames = new ArrayList<>();
        for (Waiting each : group) {
            HakesException refusal = refusal(head, each.append());
            if (refusal != null) {
                answers.add(() -> each.sequence().completeExceptionally(refusal));
                continue;
            }
            LogPosition previous = head == null ? LogPosition.START : head.position();
            frames.add(LogFrame.encode(previous, each.append()));
            head = LogFrame.advance(
                    head, frames.getLast().position(), each.append().state());
            answers.add(() -> each.sequence().complete(previous.sequence() + 1));
        }
        List<LogSegment> segments = new ArrayList<>(durableState.segments());
        LogSegment last = segments.removeLast();
        segments.add(write(last, frames));
        synchronized (growth) {
            durableState = new DurableLogState(head, List.copyOf(segments));
            readers.forEach(reader -> reader.offer(last, frames));
            growth.notifyAll();
        }
        try {
            durableState.watermark().overwrite(directory, false);
        } catch (IOException e) {
            // The writes are durable, and an older watermark is still true.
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

    /** A failed sync is never tried again: the system may have dropped the bytes, and would report success. */
    private LogSegment write(LogSegment segment, List<LogFrame.Encoded> frames) throws IOException {
        try (FileChannel channel = FileChannel.open(segment.file(), StandardOpenOption.WRITE)) {
            if (channel.size() < segment.end()) {
                throw new CorruptFileException(segment.file(), "it has been cut short while in use");
            }
            try {
                channel.position(segment.end());
                LogFrameWriter.write(channel, frames);
                channel.force(false);
                return segment.endingAt(channel.position());
            } catch (IOException | OutOfMemoryError e) {
                // Stays closed if the frames cannot be taken back.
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
            // Were the new file left behind, it would contradict every write that the old one takes from here on.
            closed =
                    ErrorCode.UNAVAILABLE.because("the log is unusable until a restart: " + HakesException.describe(e));
            DurableFiles.delete(LogSegment.path(directory, durableState.sequence() + 1));
            closed = null;
            throw e;
        }
        durableState = new DurableLogState(durableState.head(), List.copyOf(segments));
    }
}
