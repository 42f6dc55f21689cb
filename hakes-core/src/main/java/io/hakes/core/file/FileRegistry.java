package io.hakes.core.file;

import io.hakes.core.catalog.Registry;
import io.hakes.core.error.HakesException;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * The {@link Registry} of a standalone server. It keeps each document in memory and in two files. Either file can
 * repair the other, since a server that lost its catalog would have no collections. A file's body is the version as a
 * long, then the content.
 */
public final class FileRegistry implements Registry, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FileRegistry.class);
    private static final FileFormat FORMAT = new FileFormat("HAKESDOC", 1, 1);
    private static final String COPY = ".copy";

    private final Path directory;
    private final FileThreads threads = new FileThreads();
    private final Map<String, Versioned> documents = new ConcurrentHashMap<>();

    public FileRegistry(Path directory) throws IOException {
        this.directory = directory;
        DurableFiles.createDirectories(directory);
        for (Path file : DurableFiles.list(directory)) {
            String name = file.getFileName().toString().replace(COPY, "");
            if (!name.contains(".") && Files.isRegularFile(file) && !documents.containsKey(name)) {
                documents.put(name, load(name));
            }
        }
    }

    @Override
    public Mono<Versioned> read(String name) {
        return Mono.fromSupplier(() -> documents.getOrDefault(name, Versioned.ABSENT));
    }

    @Override
    public Mono<Boolean> replace(String name, long version, byte[] content) {
        return threads.call(() -> Optional.of(write(name, new Versioned(version + 1, content))));
    }

    @Override
    public Mono<Void> delete(String name) {
        return threads.call(() -> {
            synchronized (this) {
                for (Path file : files(name)) {
                    store(file, Versioned.ABSENT);
                }
                documents.remove(name);
            }
            return Optional.empty();
        });
    }

    @Override
    public void close() {
        threads.close();
    }

    private Versioned load(String name) throws IOException {
        Map<Path, Versioned> intact = new HashMap<>();
        Map<Path, CorruptFileException> damaged = new HashMap<>();
        for (Path file : files(name)) {
            try {
                intact.put(file, FORMAT.read(file, in -> new Versioned(in.readLong(), in.readBytes())));
            } catch (CorruptFileException e) {
                damaged.put(file, e);
            }
        }
        Versioned newest = intact.values().stream()
                .max(Comparator.comparingLong(Versioned::version))
                .orElseThrow(() -> new CorruptFileException(
                        directory.resolve(name), "neither it nor " + name + COPY + " is intact"));
        damaged.values().forEach(e -> LOG.warn("{}; making it anew from its twin", e.getMessage()));
        files(name).stream()
                .filter(file -> intact.getOrDefault(file, Versioned.ABSENT).version() != newest.version())
                .forEach(file -> repair(file, newest));
        return newest;
    }

    private synchronized boolean write(String name, Versioned next) throws IOException {
        Versioned current = documents.getOrDefault(name, Versioned.ABSENT);
        if (current.version() != next.version() - 1) {
            return false;
        }
        try {
            for (Path file : files(name)) {
                store(file, next);
            }
        } catch (IOException e) {
            // Roll both files back, so that the failed change does not appear after a restart.
            files(name).forEach(file -> repair(file, current));
            throw e;
        }
        documents.put(name, next);
        return true;
    }

    private List<Path> files(String name) {
        return List.of(directory.resolve(name), directory.resolve(name + COPY));
    }

    private static void repair(Path file, Versioned document) {
        try {
            store(file, document);
        } catch (IOException e) {
            LOG.warn("{} cannot be written: {}", file, HakesException.describe(e));
        }
    }

    private static void store(Path file, Versioned document) throws IOException {
        if (document.version() == 0) {
            DurableFiles.delete(file);
        } else {
            FORMAT.write(file, out -> out.writeLong(document.version()).writeBytes(document.content()));
        }
    }
}
