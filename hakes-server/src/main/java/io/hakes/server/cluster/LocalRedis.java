package io.hakes.server.cluster;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import redis.embedded.core.ExecutableProvider;

/**
 * Runs a Redis process on loopback that syncs every write. It uses {@code redis-server} from the path if there is one,
 * and otherwise the Redis 6.2 that ships with this program.
 */
public final class LocalRedis implements AutoCloseable {
    private final ChildProcess child;
    private final int port;

    private LocalRedis(ChildProcess child, int port) {
        this.child = child;
        this.port = port;
    }

    /**
     * Starts Redis on the data in {@code directory}, and returns once it answers. {@code settings} are passed to Redis.
     */
    public static LocalRedis start(Path directory, int port, String... settings) throws IOException {
        Optional<Path> installed = installed();
        return installed.isPresent()
                ? start(List.of(installed.get().toString()), directory, port, settings)
                : startBundled(directory, port, settings);
    }

    /** Starts the Redis that ships with this program, whatever is installed. */
    public static LocalRedis startBundled(Path directory, int port, String... settings) throws IOException {
        // Redis 6.2 would ignore that directory, and start empty.
        if (Files.exists(directory.resolve("appendonlydir"))) {
            throw new IOException(directory + " was written by Redis 7 or newer, which the bundled Redis 6.2 cannot"
                    + " read: put that redis-server on the path");
        }
        return start(List.of(bundled().toString()), directory, port, settings);
    }

    /** Starts a given Redis program. {@code program} may include a configuration file after the executable. */
    public static LocalRedis start(List<String> program, Path directory, int port, String... settings)
            throws IOException {
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of("--bind", "127.0.0.1", "--port", String.valueOf(port)));
        command.addAll(List.of("--appendonly", "yes", "--appendfsync", "always", "--save", ""));
        // Vectors do not compress, and trying is most of the cost of rewriting the append-only file.
        command.addAll(List.of("--rdbcompression", "no"));
        command.addAll(List.of(settings));
        ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
        LocalRedis redis = new LocalRedis(ChildProcess.start("Redis", builder, directory.resolve("redis.log")), port);
        redis.child.await(redis::answers);
        return redis;
    }

    /** Returns the program that {@link #start(Path, int, String...)} runs. */
    public static Path executable() throws IOException {
        Optional<Path> installed = installed();
        return installed.isPresent() ? installed.get() : bundled();
    }

    public int port() {
        return port;
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    public Process process() {
        return child.process();
    }

    ChildProcess child() {
        return child;
    }

    @Override
    public void close() {
        child.close();
    }

    /**
     * Tells whether Redis is up. Any reply counts, even a demand for a password, unless it says that Redis is loading.
     */
    private boolean answers() {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(1000);
            socket.getOutputStream().write("PING\r\n".getBytes(StandardCharsets.US_ASCII));
            String reply = new String(socket.getInputStream().readNBytes(5), StandardCharsets.US_ASCII);
            return reply.length() == 5 && !reply.equals("-LOAD");
        } catch (IOException e) {
            return false;
        }
    }

    private static Optional<Path> installed() {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .map(folder -> Path.of(folder, "redis-server").toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst();
    }

    private static Path bundled() throws IOException {
        return ExecutableProvider.newJarResourceProvider().get().toPath();
    }
}
