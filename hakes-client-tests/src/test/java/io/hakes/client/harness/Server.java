package io.hakes.client.harness;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import redis.embedded.RedisServer;

/** The packaged server in a JVM of its own, on loopback, so that it shares no class and no bean with the client. */
public final class Server implements AutoCloseable {
    public static final String API_KEY = "key-of-the-client-tests-0123456789";

    private static final Path PACKAGED = Path.of("../hakes-server/target");
    private static final Pattern LISTENING = Pattern.compile("listening on (\\S+)\\R");

    private final Process process;
    private final Path output;

    /** Starts {@code hakes serve} on a free port, and does not wait for it. */
    public Server(String... arguments) {
        try {
            Path home = Files.createTempDirectory(Path.of("target"), "server");
            List<String> command = new ArrayList<>(List.of(
                    ProcessHandle.current().info().command().orElseThrow(),
                    "--add-modules=jdk.incubator.vector",
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-cp",
                    PACKAGED.resolve("hakes-server.jar")
                            + File.pathSeparator
                            + Files.readString(PACKAGED.resolve("classpath.txt")),
                    "io.hakes.server.HakesCommand",
                    "serve",
                    "--port=0",
                    "--data=" + home.resolve("data")));
            command.addAll(List.of(arguments));
            output = home.resolve("output.txt");
            ProcessBuilder builder =
                    new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
            builder.environment().keySet().removeIf(name -> name.startsWith("HAKES_"));
            builder.environment().put("HAKES_API_KEY", API_KEY);
            builder.environment().put("HAKES_CLUSTER_KEY", "cluster-" + API_KEY);
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    public static RedisServer startRedis(Path data) throws Exception {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        RedisServer redis = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("dir \"" + data + "\"")
                .setting("appendonly yes")
                .build();
        redis.start();
        return redis;
    }

    /** Waits until it listens. */
    public String url() {
        Instant limit = Instant.now().plus(Duration.ofMinutes(2));
        while (true) {
            Matcher found = LISTENING.matcher(output());
            if (found.find()) {
                return found.group(1);
            }
            if (!process.isAlive() || Instant.now().isAfter(limit)) {
                throw new IllegalStateException("the server did not start:\n" + output());
            }
            LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
        }
    }

    /** Sends SIGKILL, and waits. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private String output() {
        try {
            return Files.readString(output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
