package io.hakes.bench.faults.deployment;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.process.Programs;
import io.hakes.core.collection.Role;
import io.hakes.index.file.DurableFiles;
import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * One server, across all its restarts. Each start takes a new port, so other nodes reach it through the proxy
 * {@link #calls}. Any thread may send it requests, and one thread controls it.
 */
public final class ServerProcess implements AutoCloseable {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(90);

    private final String name;
    private final @Nullable Role role;
    private final Environment environment;
    private final List<String> arguments = new ArrayList<>();
    private final FaultyDisk disk;
    private final FaultyProxy calls;
    private final FaultyProxy toRedis;
    private volatile @Nullable ChildProcess child;
    private volatile int port;
    private ServerJvm jvm;

    /** What all the nodes of a run have in common. Without a {@code diskLibrary}, disks cannot fail. */
    record Environment(
            Path folder,
            ServerJvm jvm,
            HttpClient http,
            @Nullable Path diskLibrary,
            RedisServers redis) {}

    /** A standalone server has no role. */
    ServerProcess(String name, @Nullable Role role, List<String> settings, Environment environment) throws IOException {
        this.name = name;
        this.role = role;
        this.environment = environment;
        jvm = environment.jvm();
        disk = new FaultyDisk(environment.folder().resolve("switches").resolve(name), data());
        calls = new FaultyProxy("calls to " + name, () -> isAlive() ? port : 0);
        toRedis = new FaultyProxy(name + " to Redis", environment.redis()::port);
        arguments.addAll(settings);
        arguments.add("--data=" + data());
        if (role != null) {
            arguments.add("--role=" + role.label());
            arguments.add("--advertise=http://127.0.0.1:" + calls.port());
            arguments.add("--redis=" + environment.redis().url(toRedis));
        }
    }

    /** A standalone server has every role. */
    public boolean hasRole(Role wanted) {
        return role == null || role == wanted;
    }

    public Path data() {
        return environment.folder().resolve(name);
    }

    /** Returns the files of its data directory that contain some ASCII text. The node may be running. */
    public List<Path> filesWith(String text) throws IOException {
        List<Path> found = new ArrayList<>();
        for (Deque<Path> left = new ArrayDeque<>(List.of(data())); !left.isEmpty(); ) {
            Path path = left.remove();
            try {
                if (Files.isDirectory(path)) {
                    left.addAll(DurableFiles.list(path));
                } else if (Files.readString(path, ISO_8859_1).contains(text)) {
                    found.add(path);
                }
            } catch (NoSuchFileException _) {
                // The node has deleted it since it was listed.
            }
        }
        return found;
    }

    public FaultyDisk disk() {
        return disk;
    }

    public FaultyProxy calls() {
        return calls;
    }

    public FaultyProxy toRedis() {
        return toRedis;
    }

    /** From its next start on, the node runs the code of this checkout, whatever it ran before. */
    public void upgrade() {
        jvm = new ServerJvm();
    }

    /** Starts it without waiting. */
    public void start() throws IOException {
        port = Ports.any();
        ProcessBuilder server = jvm.serve(arguments);
        server.command().add("--port=" + port);
        if (environment.diskLibrary() instanceof Path library) {
            server.environment().putAll(disk.environment(library));
        }
        child = ChildProcess.start(name, server, log());
    }

    public boolean isAlive() {
        return child instanceof ChildProcess running && running.process().isAlive();
    }

    public Reply readiness() {
        return get("/actuator/health/readiness");
    }

    public void awaitReady() throws IOException {
        Await.until(name + " is ready", () -> {
            if (!isAlive()) {
                throw new IllegalStateException(name + " has exited by itself; see " + log());
            }
            return readiness().isOk();
        });
    }

    public void kill() {
        if (child instanceof ChildProcess running) {
            Programs.kill(running.process());
        }
    }

    /** Sends a signal such as {@code STOP}, {@code CONT} or {@code TERM}. */
    public void signal(String signal) throws IOException {
        Programs.signal(requireNonNull(child).process(), signal);
    }

    /** Returns a test of whether the node has logged some text from now on. */
    public LogTail tailLog() throws IOException {
        long from = Files.size(log());
        return text -> {
            try (InputStream in = Files.newInputStream(log())) {
                in.skipNBytes(from);
                return new String(in.readAllBytes(), UTF_8).contains(text);
            }
        };
    }

    /** The part of a node's log after some moment. */
    @FunctionalInterface
    public interface LogTail {
        boolean contains(String text) throws IOException;
    }

    public Reply get(String path) {
        return send("GET", path, BodyPublishers.noBody());
    }

    public Reply post(String path, Object json) {
        return send("POST", path, json(json));
    }

    public Reply send(String method, String path, BodyPublisher body) {
        if (!isAlive()) {
            return Reply.none(Reply.NOT_SENT, name + " is down");
        }
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .header("Content-Type", path.endsWith("/restore") ? "application/octet-stream" : "application/json")
                .timeout(REQUEST_TIMEOUT)
                .method(method, body)
                .build();
        try {
            HttpResponse<byte[]> response = environment.http().send(request, HttpResponse.BodyHandlers.ofByteArray());
            return new Reply(response.statusCode(), response.body());
        } catch (ConnectException e) {
            return Reply.none(Reply.NOT_SENT, e);
        } catch (HttpTimeoutException e) {
            return Reply.none(Reply.TIMED_OUT, e);
        } catch (IOException e) {
            return Reply.none(Reply.BROKEN, e);
        } catch (InterruptedException e) {
            throw Await.interrupted(e);
        }
    }

    public static BodyPublisher json(Object value) {
        return BodyPublishers.ofByteArray(JsonMapper.shared().writeValueAsBytes(value));
    }

    @Override
    public void close() {
        kill();
        calls.close();
        toRedis.close();
    }

    @Override
    public String toString() {
        return name;
    }

    private Path log() {
        return environment.folder().resolve(name + ".log");
    }
}
