package io.hakes.bench.stress;

import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.NodeLauncher;
import io.hakes.server.cluster.NodeLauncher.Node;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The processes under test, on loopback with the default settings, each with a probe. Closing stops them all. */
final class MonitoredServers implements AutoCloseable {
    private final Path directory;
    private final NodeLauncher nodes;
    private final List<Node> started = new ArrayList<>();
    private final List<ProcessProbe> probes = new ArrayList<>();
    private @Nullable LocalRedis redis;

    MonitoredServers(Path directory, String... jvmFlags) {
        this.directory = directory;
        Map<String, String> environment = new HashMap<>(System.getenv());
        environment.keySet().removeIf(name -> name.startsWith("HAKES_"));
        nodes = new NodeLauncher(directory, environment, jvmFlags);
    }

    URI standalone() throws IOException {
        Node server = start("standalone");
        server.awaitReady();
        return server.address();
    }

    /** Starts Redis, a filter worker, two refine shards and a gateway, whose address it returns. */
    URI cluster() throws IOException {
        redis = LocalRedis.start(directory.resolve("redis"), Ports.any());
        probes.add(new ProcessProbe("redis", redis.process(), directory.resolve("redis"), URI.create(redis.url())));
        String url = "--redis=" + redis.url();
        Node gateway = start("gateway", url, "--role=gateway");
        start("filter", url, "--role=filter");
        start("refine-0", url, "--role=refine", "--shard=0");
        start("refine-1", url, "--role=refine", "--shard=1");
        for (Node node : started) {
            node.awaitReady();
        }
        return gateway.address();
    }

    List<ProcessProbe> probes() {
        return List.copyOf(probes);
    }

    /** Returns the CPU time that they have all used so far. */
    Duration cpu() {
        return probes.stream()
                .flatMap(probe -> probe.process().info().totalCpuDuration().stream())
                .reduce(Duration.ZERO, Duration::plus);
    }

    /** No process may have died, or logged an error. */
    void checkHealth(Checks checks) throws IOException {
        probes.forEach(probe -> checks.require(probe.process().isAlive(), probe.name() + " has died"));
        for (Node node : started) {
            Files.readAllLines(node.child().log()).stream()
                    .filter(line -> line.contains("ERROR "))
                    .findFirst()
                    .ifPresent(line -> checks.fail(node.child().name() + " logged: " + line));
        }
    }

    @Override
    public void close() {
        nodes.close();
        if (redis != null) {
            redis.close();
        }
    }

    private Node start(String name, String... arguments) throws IOException {
        Node node = nodes.start(name, nodes.portOf(name), arguments);
        started.add(node);
        probes.add(new ProcessProbe(name, node.child().process(), directory.resolve(name), node.address()));
        return node;
    }
}
