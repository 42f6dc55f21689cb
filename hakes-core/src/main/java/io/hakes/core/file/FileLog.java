package io.hakes.core.file;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Append;
import io.hakes.core.log.Head;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.WriteLog;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Keeps each collection's log in a directory of its own. A damaged log fails its collection and no other. */
public final class FileLog implements WriteLog, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FileLog.class);

    private final Path root;
    private final long maxBytes;
    private final FileThreads threads = new FileThreads();
    private final Map<String, CollectionLog> logs = new ConcurrentHashMap<>();
    private final Map<String, HakesException> damaged = new ConcurrentHashMap<>();

    public FileLog(Path root, long maxBytes) throws IOException {
        this.root = root;
        this.maxBytes = maxBytes;
        for (Path directory : DurableFiles.list(root)) {
            String collection = directory.getFileName().toString();
            if (!Files.isDirectory(directory) || collection.equals("lost+found")) {
                continue;
            }
            try {
                logs.put(collection, CollectionLog.open(directory, maxBytes));
            } catch (IOException | HakesException e) {
                LOG.error("A collection cannot be served: {}", HakesException.describe(e));
                damaged.put(collection, ErrorCode.UNAVAILABLE.because(HakesException.describe(e), e));
            }
        }
    }

    @Override
    public Mono<Long> append(Append append) {
        Mono<CollectionLog> log = append.revision() > 0
                ? Mono.fromSupplier(() -> log(append.collection()))
                : threads.call(() -> Optional.of(CollectionLog.create(root.resolve(append.collection()), maxBytes)))
                        .doOnNext(created -> logs.put(append.collection(), created));
        return log.flatMap(target -> {
            CompletableFuture<Long> sequence = target.enqueue(append);
            threads.execute(target::flush);
            return Mono.fromFuture(sequence, true);
        });
    }

    @Override
    public Mono<Head> head(String collection) {
        return Mono.defer(() -> logs.containsKey(collection) || damaged.containsKey(collection)
                ? Mono.justOrEmpty(log(collection).tail().head())
                : Mono.empty());
    }

    @Override
    public LogReader read(String collection, StreamId stream, long after) {
        return log(collection).openReader(stream, after);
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
            damaged.remove(collection);
            CollectionLog log = logs.remove(collection);
            if (log != null) {
                log.close(gone());
            }
            // First, so that a crash half way does not leave what looks like a log that has lost files.
            Files.deleteIfExists(Watermark.path(root.resolve(collection)));
            DurableFiles.deleteTree(root.resolve(collection));
            return Optional.empty();
        });
    }

    @Override
    public void close() {
        threads.close();
    }

    private CollectionLog log(String collection) {
        CollectionLog log = logs.get(collection);
        if (log == null) {
            throw damaged.getOrDefault(collection, gone());
        }
        return log;
    }

    private static HakesException gone() {
        return ErrorCode.STALE.because("the collection has been dropped");
    }
}
