package io.hakes.bench.faults.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.process.Programs;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A run's Redis: none, a master, or a master with a replica and a sentinel. One thread controls them. */
public final class RedisServers implements AutoCloseable {
    private final Path folder;
    private Path masterData;
    private Path replicaData;
    private volatile @Nullable LocalRedis master;
    private volatile @Nullable LocalRedis replica;
    private volatile @Nullable LocalRedis sentinel;

    RedisServers(Path folder) {
        this.folder = folder;
        masterData = folder.resolve("redis-a");
        replicaData = folder.resolve("redis-b");
    }

    /** Starts the master on its data, and waits for it. */
    public void start() throws IOException {
        master = start(masterData);
    }

    void startSentinel() throws IOException {
        startReplica();
        Path home = Files.createDirectories(folder.resolve("sentinel"));
        // The runner triggers each failover. On a busy machine the sentinel would otherwise start its own.
        Path settings = Files.writeString(home.resolve("sentinel.conf"), """
                sentinel monitor main 127.0.0.1 %d 1
                sentinel down-after-milliseconds main 600000
                """.formatted(port()));
        List<String> program = List.of(LocalRedis.executable().toString(), settings.toString(), "--sentinel");
        sentinel = LocalRedis.start(program, home, Ports.any());
    }

    /** A sentinel gives clients the master's own address, so with one they bypass the proxy. */
    String url(FaultyProxy link) {
        return sentinel instanceof LocalRedis watching
                ? "redis-sentinel://127.0.0.1:" + watching.port() + "#main"
                : "redis://127.0.0.1:" + link.port();
    }

    /** Returns the master's port, or 0 while it is down. */
    int port() {
        return master instanceof LocalRedis running && running.process().isAlive() ? running.port() : 0;
    }

    public Path data() {
        return masterData;
    }

    public void kill() {
        Programs.kill(requireNonNull(master).process());
    }

    public void signal(String signal) throws IOException {
        Programs.signal(requireNonNull(master).process(), signal);
    }

    /** Runs a command on the master, and throws unless the reply is OK. */
    public void execute(String command) throws IOException {
        String reply = call(master, command);
        if (!reply.startsWith("+OK")) {
            throw new IOException("Redis answered " + command + " with " + reply);
        }
    }

    /** Waits until the replica has all that the master has now, and the sentinel knows of it. */
    public void awaitReplica() throws IOException {
        String mark = Long.toString(System.nanoTime());
        execute("SET mark " + mark);
        Await.until("the replica has caught up", () -> call(replica, "GET mark").contains(mark));
        Await.until(
                "the sentinel knows the replica",
                () -> call(sentinel, "SENTINEL REPLICAS main").contains(" master-link-status $2 ok "));
    }

    /** Stops the replica from receiving any more of the master's writes. */
    public void detachReplica() throws IOException {
        call(replica, "CONFIG SET masterauth wrong");
        call(master, "CLIENT KILL TYPE replica");
    }

    /** Has the sentinel promote the replica of a master that is dead or frozen. That then becomes the replica. */
    public void failOver() throws IOException {
        Await.until(
                "the sentinel fails over",
                () -> call(sentinel, "SENTINEL FAILOVER main").startsWith("+OK"));
        String promoted = " " + requireNonNull(replica).port() + " ";
        Await.until(
                "the replica is the master",
                () -> call(sentinel, "SENTINEL MASTER main").contains(promoted));
        LocalRedis old = requireNonNull(master);
        master = replica;
        replica = old;
        Path oldData = masterData;
        masterData = replicaData;
        replicaData = oldData;
    }

    /** Replaces the old master by a replica of the new. */
    public void replaceReplica() throws IOException {
        Programs.kill(requireNonNull(replica).process());
        startReplica();
        call(sentinel, "SENTINEL RESET main");
    }

    @Override
    public void close() {
        Stream.of(sentinel, replica, master).filter(Objects::nonNull).forEach(each -> Programs.kill(each.process()));
    }

    private void startReplica() throws IOException {
        replica = start(replicaData, "--replicaof", "127.0.0.1", Integer.toString(port()));
        Await.until(
                "the replica is linked", () -> call(replica, "INFO replication").contains("master_link_status:up"));
    }

    /** Automatic log rewrites are off, so that a copy of the folder holds an earlier state of the same log. */
    private static LocalRedis start(Path data, String... more) throws IOException {
        Stream<String> always = Stream.of("--auto-aof-rewrite-percentage", "0", "--repl-diskless-sync-delay", "0");
        return LocalRedis.start(
                data, Ports.any(), Stream.concat(always, Stream.of(more)).toArray(String[]::new));
    }

    /** Returns the reply's lines, each followed by a space. */
    private static String call(@Nullable LocalRedis redis, String command) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), requireNonNull(redis).port())) {
            socket.setSoTimeout(60_000);
            socket.getOutputStream().write((command + "\r\nPING that-is-all\r\n").getBytes(UTF_8));
            BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            StringBuilder reply = new StringBuilder();
            for (String line; (line = in.readLine()) != null && !line.contains("that-is-all"); ) {
                reply.append(line).append(' ');
            }
            return reply.toString();
        }
    }
}
