package io.hakes.bench.cluster;

import io.hakes.server.LocalRedis;
import io.hakes.server.cluster.Nodes;
import io.hakes.server.cluster.Nodes.Node;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The processes under measurement. Every connection between two of them passes through a {@link Tap}. */
final class Rig implements AutoCloseable {
    final List<Tapped> filters = new ArrayList<>();
    final List<Tapped> refines = new ArrayList<>();

    private final Nodes nodes;
    private final LocalRedis redis;
    private final List<Tap> taps = new ArrayList<>();

    /** A node, with the taps on the calls that it is sent and on its own connections to Redis. */
    record Tapped(Node node, Tap calls, Tap log) {
        String name() {
            return node.child().name();
        }

        long cpu() {
            return CpuTime.nanos(node.child().process());
        }
    }

    Rig(Path directory) throws IOException {
        Map<String, String> environment = new HashMap<>(System.getenv());
        environment.keySet().removeIf(name -> name.startsWith("HAKES_"));
        environment.merge("JDK_JAVA_OPTIONS", CpuTime.JVM_FLAG, (theirs, ours) -> theirs + " " + ours);
        nodes = new Nodes(directory, environment);
        redis = LocalRedis.start(directory.resolve("redis"), LocalRedis.freePort());
    }

    Node standalone() throws IOException {
        Node node = nodes.start("standalone", nodes.portOf("standalone"));
        node.awaitReady();
        return node;
    }

    /** Starts a gateway, which it returns, and as many filter replicas as refine shards. */
    Tapped startCluster(int workers) throws IOException {
        Tapped gateway = start("gateway", "--role=gateway");
        for (int i = 0; i < workers; i++) {
            filters.add(start("filter-" + i, "--role=filter"));
            refines.add(start("refine-" + i, "--role=refine", "--shard=" + i));
        }
        for (Tapped each : workers()) {
            each.node().awaitReady();
        }
        gateway.node().awaitReady();
        return gateway;
    }

    /** Starts a node without waiting for it. */
    Tapped start(String name, String... arguments) throws IOException {
        int port = nodes.portOf(name);
        Tap calls = new Tap(port);
        Tap log = new Tap(redis.port());
        taps.addAll(List.of(calls, log));
        Stream<String> through =
                Stream.of("--advertise=http://127.0.0.1:" + calls.port(), "--redis=redis://127.0.0.1:" + log.port());
        String[] all = Stream.concat(through, Stream.of(arguments)).toArray(String[]::new);
        return new Tapped(nodes.start(name, port, all), calls, log);
    }

    List<Tapped> workers() {
        return Stream.concat(filters.stream(), refines.stream()).toList();
    }

    long redisCpu() {
        return CpuTime.nanos(redis.process());
    }

    /** Stops the last workers of a stage, so that this many are left. */
    static void shrink(List<Tapped> stage, int workers) {
        while (stage.size() > workers) {
            stage.removeLast().node().child().close();
        }
    }

    @Override
    public void close() throws IOException {
        nodes.close();
        redis.close();
        for (Tap tap : taps) {
            tap.close();
        }
    }
}
