package io.hakes.bench.demo;

import io.hakes.server.Standalone;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;

/** A standalone server that stops, and then removes its temporary data, when it is closed or the JVM ends. */
final class DemoServer implements AutoCloseable {
    private final @Nullable Path temporary;
    private @Nullable Standalone server;
    private boolean closed;

    private DemoServer(@Nullable Path temporary) {
        this.temporary = temporary;
    }

    /** Without {@code data}, the server gets a temporary directory. */
    static DemoServer start(int port, @Nullable Path data) throws IOException {
        Path directory = data == null ? Files.createTempDirectory("hakes-demo-") : data;
        var demo = new DemoServer(data == null ? directory : null);
        Runtime.getRuntime().addShutdownHook(new Thread(demo::close, "demo-shutdown"));
        demo.listen(port, directory);
        return demo;
    }

    private synchronized void listen(int port, Path directory) {
        // Spring's own hook would race ours, which must not remove the files before the server has let go of them.
        server = Standalone.start("127.0.0.1", port, directory, "--spring.main.register-shutdown-hook=false");
    }

    synchronized URI uri() {
        return Objects.requireNonNull(server).uri();
    }

    synchronized boolean isClosed() {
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
        try {
            FileSystemUtils.deleteRecursively(temporary);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot remove " + temporary + ": " + e, e);
        }
    }
}
