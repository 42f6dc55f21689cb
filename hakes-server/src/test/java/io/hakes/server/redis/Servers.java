package io.hakes.server.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestRedis;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The Redis processes of one test. All want {@link #PASSWORD} of their default user. */
final class Servers implements AutoCloseable {
    /** Has every character that means something in a URL. */
    static final String PASSWORD = "hunter2@:/?#+&=%é";

    static final String ESCAPED = "hunter2%40%3A%2F%3F%23%2B%26%3D%25%C3%A9";

    private static final AtomicInteger NEXT_PORT = new AtomicInteger(12_000 + new Random().nextInt(8000));

    private final Path directory;
    private final List<LocalRedis> started = new ArrayList<>();

    Servers(Path directory) {
        this.directory = directory;
    }

    LocalRedis start(List<String> settings) throws IOException {
        return keep(LocalRedis.start(nextDirectory(), lowPort(), withPassword(settings)));
    }

    LocalRedis startOldest(List<String> settings) throws IOException {
        return keep(LocalRedis.startBundled(nextDirectory(), Ports.any(), withPassword(settings)));
    }

    /** A sentinel rewrites its configuration, so it must have a file. */
    LocalRedis startSentinel(String configuration, List<String> settings) throws IOException {
        Path home = nextDirectory();
        Path file = Files.writeString(home.resolve("sentinel.conf"), configuration);
        List<String> program = List.of(LocalRedis.executable().toString(), file.toString(), "--sentinel");
        return keep(LocalRedis.start(program, home, Ports.any(), settings.toArray(String[]::new)));
    }

    /** Starts a gateway, a filter worker and two refine shards on a Redis. */
    Deployment hakes(String url, String... settings) {
        return Deployment.cluster(directory.resolve("hakes"), new TestRedis(url, () -> {}), 1, 2, settings);
    }

    /** Sends one command as an operator would, and returns the reply as Redis wrote it. */
    static String call(LocalRedis redis, String command) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), redis.port())) {
            socket.setSoTimeout(60_000);
            String session = "AUTH " + PASSWORD + "\r\n" + command + "\r\nPING end-of-reply\r\n";
            socket.getOutputStream().write(session.getBytes(UTF_8));
            Stream<String> lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).lines();
            return String.join(
                    "\n",
                    lines.skip(1)
                            .takeWhile(line -> !line.contains("end-of-reply"))
                            .toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a free port below the ephemeral ones, with another 10,000 above it for a Redis Cluster's bus. */
    static int lowPort() {
        while (true) {
            int port = NEXT_PORT.incrementAndGet();
            try {
                Ports.require(port + 10_000);
                return Ports.require(port);
            } catch (IOException taken) {
                continue;
            }
        }
    }

    static void signal(LocalRedis redis, String signal) throws IOException {
        String command = "kill -" + signal + " " + redis.process().pid();
        assertThat(new ProcessBuilder("sh", "-c", command)
                        .start()
                        .onExit()
                        .join()
                        .exitValue())
                .isZero();
    }

    static void kill(LocalRedis redis) {
        redis.process().destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        started.forEach(Servers::kill);
    }

    private Path nextDirectory() throws IOException {
        return Files.createTempDirectory(directory, "redis");
    }

    private LocalRedis keep(LocalRedis redis) {
        started.add(redis);
        return redis;
    }

    private static String[] withPassword(List<String> settings) {
        Stream<String> always =
                Stream.of("--requirepass", PASSWORD, "--masterauth", PASSWORD, "--repl-diskless-sync-delay", "0");
        return Stream.concat(always, settings.stream()).toArray(String[]::new);
    }
}
