package io.hakes.bench.harness.server;

import io.hakes.index.file.DirectoryLock;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.NodeLauncher.Node;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A cluster of real processes: a Redis that syncs every write, a gateway, one filter worker and some refine workers.
 * The processes are named {@code redis}, {@code gateway}, {@code filter} and {@code refine-N}. The testbed stops them.
 */
public final class Cluster {
    private final Testbed testbed;
    private final ServerLauncher launcher;
    private final LocalRedis redis;
    private final Node gateway;
    private final Node filter;
    private final List<Node> refines = new ArrayList<>();

    /**
     * Chooses the port through which a node reaches Redis, or is reached by other nodes, so that a proxy can be put in
     * between.
     */
    public interface Wiring {
        Wiring DIRECT = (_, port) -> port;

        /**
         * Returns the port to use in place of {@code port}. {@code link} is a node's name, or that and {@code /redis}.
         */
        int portFor(String link, int port) throws IOException;
    }

    /** Starts the processes on what the directory holds, and waits until all are ready. */
    public Cluster(Testbed testbed, ServerLauncher launcher, Path directory, int shards, Wiring wiring)
            throws IOException {
        this.testbed = testbed;
        this.launcher = launcher;
        // Redis takes no lock of its own, and two of them would append to one file.
        testbed.own(DirectoryLock.acquire(Files.createDirectories(directory)));
        redis = testbed.own(LocalRedis.start(directory.resolve("redis"), Ports.any()));
        gateway = start(launcher, directory, wiring, "gateway", "--role=gateway");
        filter = start(launcher, directory, wiring, "filter", "--role=filter");
        for (int shard = 0; shard < shards; shard++) {
            refines.add(start(launcher, directory, wiring, "refine-" + shard, "--role=refine", "--shard=" + shard));
        }
        for (Node refine : refines) {
            refine.awaitReady();
        }
        filter.awaitReady();
        gateway.awaitReady();
    }

    public ServerLauncher launcher() {
        return launcher;
    }

    /** Returns the gateway, charged with the CPU time of the processes that a collection of this many shards uses. */
    public Server server(int shards) {
        Map<String, ProcessHandle> processes = new LinkedHashMap<>();
        processes.put("redis", redis.process().toHandle());
        processes.put("gateway", gateway.child().process().toHandle());
        processes.put("filter", filter.child().process().toHandle());
        for (int shard = 0; shard < shards; shard++) {
            processes.put(
                    "refine-" + shard, refines.get(shard).child().process().toHandle());
        }
        return new Server(testbed, gateway, processes);
    }

    public int redisPort() {
        return redis.port();
    }

    public Node filter() {
        return filter;
    }

    public List<Node> refines() {
        return List.copyOf(refines);
    }

    /** Stops it before the end of the run. Redis goes last, so that the nodes can give up their leases. */
    public void stop() {
        Stream.concat(Stream.of(gateway, filter), refines.stream())
                .forEach(node -> node.child().close());
        redis.close();
    }

    private Node start(ServerLauncher launcher, Path directory, Wiring wiring, String name, String... role)
            throws IOException {
        // A cluster knows its members by their addresses, so a node keeps its port from one run to the next.
        int port = Ports.remembered(directory.resolve(name + ".port"));
        List<String> arguments = new ArrayList<>(List.of(role));
        arguments.add("--advertise=http://127.0.0.1:" + wiring.portFor(name, port));
        arguments.add("--redis=redis://127.0.0.1:" + wiring.portFor(name + "/redis", redis.port()));
        return launcher.serve(name, directory.resolve(name), port, arguments.toArray(String[]::new));
    }
}
