package io.hakes.bench.harness.server;

import io.hakes.server.Standalone;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;

/**
 * A standalone server inside this JVM, with a client for it. It stops, and then removes its temporary data, when it is
 * closed or the JVM ends.
 */
public final class InProcessServer implements AutoCloseable {
    private final @Nullable Path temporary;
    private @Nullable Standalone server;
    private @Nullable RestClient rest;
    private boolean closed;

    private InProcessServer(@Nullable Path temporary) {
        this.temporary = temporary;
    }

    /** Starts a server on a free port and a temporary directory. */
    public static InProcessServer start() throws IOException {
        return start(0, null);
    }

    /** Without {@code data}, the server gets a temporary directory. */
    public static InProcessServer start(int port, @Nullable Path data) throws IOException {
        Path directory = data == null ? Files.createTempDirectory("hakes-") : data;
        var started = new InProcessServer(data == null ? directory : null);
        Runtime.getRuntime().addShutdownHook(new Thread(started::close, "server-shutdown"));
        started.listen(port, directory);
        return started;
    }

    private synchronized void listen(int port, Path directory) {
        // Spring's own hook would race ours, which must not remove the files before the server has let go of them.
        server = Standalone.start("127.0.0.1", port, directory, "--spring.main.register-shutdown-hook=false");
        rest = new RestClient(server.uri(), System.getenv("HAKES_API_KEY"));
    }

    public synchronized RestClient rest() {
        return Objects.requireNonNull(rest);
    }

    /** Returns a client for the collection with the default name, which the caller must still create. */
    public CollectionClient collection() {
        return new CollectionClient(rest(), CollectionClient.DEFAULT_NAME);
    }

    public synchronized URI uri() {
        return Objects.requireNonNull(server).uri();
    }

    public synchronized boolean isClosed() {
        return closed;
    }

    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        if (server != null) {
            server.close();
        }
        if (rest != null) {
            rest.close();
        }
        try {
            FileSystemUtils.deleteRecursively(temporary);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot remove " + temporary + ": " + e, e);
        }
    }
}
