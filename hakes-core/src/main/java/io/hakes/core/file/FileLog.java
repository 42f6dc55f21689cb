package io.hakes.core.file;

import io.hakes.core.collection.StreamId;
import io.hakes.core.disk.DiskUsage;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogListener;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.WriteLog;
import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.FileTooOldException;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/**
 * The {@link WriteLog} of a standalone server, which keeps each collection's log in a directory of its own.
 *
 * <p>A damaged log fails only its own collection. Opening a log verifies all of it, so a server with many collections
 * defers opening the small ones until their first use. An open log holds no file descriptor.
 */
public final class FileLog implements WriteLog, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FileLog.class);

    /** If there are at most this many logs, all are opened at startup. */
    private static final int MAX_OPENED_EAGERLY = 64;

    /** A log of this size is always opened at startup, since a request could not wait for its replay. */
    private static final long LARGE_BYTES = 4 << 20;

    private final Path root;
    private final long maxBytes;
    private final FileThreads threads = new FileThreads();
    private final Map<String, CollectionLog> logs = new ConcurrentHashMap<>();
    private final Map<String, HakesException> damaged = new ConcurrentHashMap<>();
    private final List<LogListener> listeners = new CopyOnWriteArrayList<>();

    /** The logs that have not been opened, each with the lock under which it is opened or dropped. */
    private final Map<String, Object> deferred = new ConcurrentHashMap<>();

    public FileLog(Path root, long maxBytes) throws IOException {
        this.root = root;
        this.maxBytes = maxBytes;
        List<Path> directories = DurableFiles.list(root);
        for (Path directory : directories) {
            String collection = directory.getFileName().toString();
            if (!Files.isDirectory(directory) || collection.equals("lost+found")) {
                continue;
            }
            if (directories.size() > MAX_OPENED_EAGERLY && DiskUsage.isBelow(directory, LARGE_BYTES)) {
                deferred.put(collection, new Object());
            } else {
                open(collection);
            }
        }
    }

    @Override
    public Mono<Long> append(LogAppend append) {
        Mono<CollectionLog> log = append.revision() > 0
                ? opened(append.collection())
                : threads.call(() -> Optional.of(CollectionLog.create(root.resolve(append.collection()), maxBytes)))
                        .doOnNext(created -> logs.put(append.collection(), created));
        return log.flatMap(target -> {
            // Notify the listeners before the caller, and even if the caller has cancelled.
            CompletableFuture<Long> sequence = target.enqueue(append)
                    .whenComplete((_, _) -> listeners.forEach(listener -> listener.changed(append.collection())));
            threads.execute(target::flush);
            return Mono.fromFuture(sequence, true);
        });
    }

    @Override
    public Mono<LogHead> head(String collection) {
        return Mono.defer(() -> exists(collection)
                ? opened(collection)
                        .flatMap(log -> Mono.justOrEmpty(log.durableState().head()))
                : Mono.empty());
    }

    @Override
    public boolean isDeferred(String collection) {
        return deferred.containsKey(collection);
    }

    @Override
    public LogReader read(String collection, StreamId stream, long after) {
        return log(collection).openReader(stream, after);
    }

    @Override
    public Disposable watch(LogListener listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    @Override
    public Mono<Map<String, Long>> checkpoints(String collection, StreamId stream) {
        return opened(collection).map(log -> log.checkpoints().getOrDefault(stream, Map.of()));
    }

    /** Keeps the record in memory only, since a stream has one replica here, which reports again after each start. */
    @Override
    public Mono<Map<String, Long>> recordCheckpoint(
            String collection, StreamId stream, String node, long sequence, long erased, List<String> members) {
        Map<String, Long> record = Map.of(node, sequence);
        return opened(collection)
                .doOnNext(log -> log.checkpoints().put(stream, record))
                .doOnNext(log -> log.erasures().put(stream, Map.of(node, erased)))
                .thenReturn(record);
    }

    @Override
    public Mono<Map<String, Long>> erasures(String collection, StreamId stream) {
        return opened(collection).map(log -> log.erasures().getOrDefault(stream, Map.of()));
    }

    /** Does nothing, since the only node is this process. */
    @Override
    public Mono<Void> forgetCheckpoint(String collection, StreamId stream, String node) {
        return Mono.empty();
    }

    @Override
    public Mono<Void> trim(String collection, StreamId stream, long byAll, long byPresent) {
        return threads.call(() -> {
            log(collection).trim(stream, byPresent);
            return Optional.empty();
        });
    }

    @Override
    public Mono<Void> drop(String collection) {
        return threads.call(() -> {
            if (deferred.get(collection) instanceof Object lock) {
                synchronized (lock) {
                    deferred.remove(collection);
                }
            }
            damaged.remove(collection);
            CollectionLog log = logs.remove(collection);
            if (log != null) {
                log.close(gone());
            }
            // Delete the watermark first, so that a crash part way does not look like a log that has lost files.
            Files.deleteIfExists(DurabilityWatermark.path(root.resolve(collection)));
            DurableFiles.deleteTree(root.resolve(collection));
            return Optional.empty();
        });
    }

    /** A log that does not exist was dropped, since nothing else deletes its directory. */
    @Override
    public Mono<Boolean> wasDropped(String collection) {
        return Mono.fromSupplier(() -> !exists(collection));
    }

    @Override
    public void close() {
        threads.close();
    }

    /** Checks {@link #deferred} first, because a log leaves that map only after it has entered one of the others. */
    private boolean exists(String collection) {
        return isDeferred(collection) || logs.containsKey(collection) || damaged.containsKey(collection);
    }

    private Mono<CollectionLog> opened(String collection) {
        return Mono.defer(() ->
                isDeferred(collection) ? threads.call(() -> Optional.of(log(collection))) : Mono.just(log(collection)));
    }

    /** Blocks if the log has yet to be opened. */
    private CollectionLog log(String collection) {
        if (deferred.get(collection) instanceof Object lock) {
            synchronized (lock) {
                if (isDeferred(collection)) {
                    openDeferred(collection);
                    deferred.remove(collection);
                }
            }
        }
        CollectionLog log = logs.get(collection);
        if (log == null) {
            throw damaged.getOrDefault(collection, gone());
        }
        return log;
    }

    private void open(String collection) {
        try {
            logs.put(collection, CollectionLog.open(root.resolve(collection), maxBytes));
        } catch (IOException | HakesException e) {
            markDamaged(collection, e);
        }
    }

    /**
     * Marks the log as damaged only if its files are at fault. Any other failure, such as running out of file
     * descriptors, fails only this call.
     */
    private void openDeferred(String collection) {
        try {
            logs.put(collection, CollectionLog.open(root.resolve(collection), maxBytes));
        } catch (CorruptFileException | FileTooNewException | FileTooOldException | HakesException e) {
            markDamaged(collection, e);
        } catch (IOException e) {
            throw ErrorCode.UNAVAILABLE.because("the log cannot be opened for now: " + HakesException.describe(e), e);
        }
    }

    private void markDamaged(String collection, Exception cause) {
        LOG.error("A collection cannot be served: {}", HakesException.describe(cause));
        damaged.put(collection, ErrorCode.UNAVAILABLE.because(HakesException.describe(cause), cause));
    }

    private static HakesException gone() {
        return ErrorCode.STALE.because("the collection has been dropped");
    }
}
