package io.hakes.server.cluster;

import io.hakes.index.file.DirectoryLock;
import io.hakes.server.cluster.NodeLauncher.Node;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs a Redis, a gateway and workers as child processes, with their data under one directory. Any thread may close it,
 * even while it is starting.
 */
public final class LocalCluster implements AutoCloseable {
    private static final Duration WATCH = Duration.ofMillis(500);

    private final Path directory;
    private final DirectoryLock lock;
    private final NodeLauncher nodes;
    private final CountDownLatch closing = new CountDownLatch(1);
    private final List<Member> members = new ArrayList<>();
    private @Nullable LocalRedis redis;

    /** One of the processes. It is vital if the cluster can answer nothing without it. */
    private record Member(ChildProcess child, String address, boolean vital) {}

    /** Locks the directory. Redis takes no lock of its own, and two instances would append to the same file. */
    public LocalCluster(Path directory) throws IOException {
        this.directory = directory;
        lock = DirectoryLock.acquire(directory);
        Map<String, String> environment = new HashMap<>(System.getenv());
        environment.remove("HAKES_ADVERTISE");
        // If an API key is set, the workers need a cluster key. A random one will do, since only the nodes use it.
        boolean keyed = environment.entrySet().stream()
                .anyMatch(variable -> variable.getKey().matches("HAKES_API_KEY(_FILE)?")
                        && !variable.getValue().isEmpty());
        if (keyed && !environment.containsKey("HAKES_CLUSTER_KEY_FILE")) {
            environment.putIfAbsent("HAKES_CLUSTER_KEY", UUID.randomUUID().toString());
        }
        nodes = new NodeLauncher(directory, environment);
    }

    /** Starts every process, waits until all are ready, and prints where they are. */
    public void start(int port, int filters, int refines, PrintWriter out) throws IOException {
        List<Node> started = launch(Ports.require(port), filters, refines);
        for (Node node : started) {
            node.awaitReady();
        }
        members.forEach(member -> out.println("  %-9s  %-23s  pid %s"
                .formatted(
                        member.child().name(),
                        member.address(),
                        member.child().process().pid())));
        out.println("Logs are in " + nodes.logs());
        out.println("The cluster is ready on " + started.getFirst().address() + "; Ctrl-C stops it");
    }

    /**
     * Watches the processes until the cluster is closed, and throws if a vital one exits. A worker's exit is only
     * reported, so that a user can kill one to try failover.
     */
    public void watch(PrintWriter err) throws IOException, InterruptedException {
        List<Member> alive = new ArrayList<>(members);
        while (true) {
            List<Member> dead = alive.stream()
                    .filter(member -> !member.child().process().isAlive())
                    .toList();
            // Ctrl-C reaches the children too, and they may be gone before this process has begun to close.
            if (closing.await(WATCH.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
            for (Member member : dead) {
                ChildProcess child = member.child();
                String message =
                        child.name() + " exited with status " + child.process().exitValue() + "; see " + child.log();
                if (member.vital()) {
                    throw new IOException(message);
                }
                err.println(message);
            }
            alive.removeAll(dead);
        }
    }

    public boolean isClosed() {
        return closing.getCount() == 0;
    }

    /** Stops Redis last, so that the nodes can give up their leases. */
    @Override
    public synchronized void close() {
        closing.countDown();
        nodes.close();
        if (redis != null) {
            redis.close();
        }
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private synchronized List<Node> launch(int port, int filters, int refines) throws IOException {
        if (isClosed()) {
            throw new IOException("the cluster was stopped before it had started");
        }
        redis = LocalRedis.start(directory.resolve("redis"), nodes.portOf("redis"));
        members.add(new Member(redis.child(), redis.url(), true));
        String url = "--redis=" + redis.url();
        List<Node> started = new ArrayList<>(List.of(nodes.start("gateway", port, url, "--role=gateway")));
        for (int i = 0; i < filters; i++) {
            started.add(nodes.start("filter-" + i, nodes.portOf("filter-" + i), url, "--role=filter", "--group=0"));
        }
        for (int i = 0; i < refines; i++) {
            started.add(nodes.start("refine-" + i, nodes.portOf("refine-" + i), url, "--role=refine", "--shard=" + i));
        }
        for (Node node : started) {
            members.add(new Member(node.child(), node.address().toString(), node.equals(started.getFirst())));
        }
        return started;
    }
}
