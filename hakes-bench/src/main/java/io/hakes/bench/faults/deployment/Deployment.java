package io.hakes.bench.faults.deployment;

import io.hakes.core.collection.Role;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The processes of one run. Each has its data and its log in the run's folder. Closing kills them all. */
public final class Deployment implements AutoCloseable {
    /** Small limits and short leases, so that checkpoints, trimming and timeouts happen within seconds. */
    private static final List<String> SETTINGS = List.of(
            "--hakes.lease=2s",
            "--hakes.stage-timeout=2s",
            "--hakes.log-limit=1MB",
            "--hakes.checkpoint.size=128KB",
            "--hakes.checkpoint.interval=30s");

    private final Topology topology;
    private final RedisServers redis;
    private final ServerProcess.Environment environment;
    private final List<ServerProcess> nodes = new CopyOnWriteArrayList<>();
    private final List<ServerProcess> gateways = new ArrayList<>();
    private final List<Pair> pairs = new ArrayList<>();
    private @Nullable String withoutDiskFaults;

    /** When this JVM exits, its children get only SIGTERM, which a paused process cannot act on. */
    private final Thread atExit = new Thread(this::killAll);

    /** The two replicas of a filter group or a refine shard. */
    public record Pair(Role role, int number, ServerProcess a, ServerProcess b) {
        public List<ServerProcess> both() {
            return List.of(a, b);
        }
    }

    /** The nodes run the code that {@code jvm} starts, until they are {@link ServerProcess#upgrade upgraded}. */
    public Deployment(Topology topology, Path folder, ServerJvm jvm) throws IOException {
        this.topology = topology;
        Path library = null;
        try {
            library = FaultyDisk.compile(folder);
        } catch (IOException e) {
            withoutDiskFaults = String.valueOf(e.getMessage());
        }
        redis = new RedisServers(folder);
        HttpClient http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .build();
        environment = new ServerProcess.Environment(folder, jvm, http, library, redis);
        Runtime.getRuntime().addShutdownHook(atExit);
    }

    /** Starts everything, and waits until it is ready. */
    public void start() throws IOException {
        if (isStandalone()) {
            gateways.add(add("server", null));
        } else {
            redis.start();
            if (topology == Topology.SENTINEL) {
                redis.startSentinel();
            }
            gateways.addAll(List.of(add("gateway-a", Role.GATEWAY), add("gateway-b", Role.GATEWAY)));
            addPair(Role.FILTER, "--group=", 0);
            addPair(Role.REFINE, "--shard=", 0);
            addPair(Role.REFINE, "--shard=", 1);
        }
        start(nodes);
    }

    public static void start(List<ServerProcess> some) throws IOException {
        for (ServerProcess node : some) {
            node.start();
        }
        for (ServerProcess node : some) {
            node.awaitReady();
        }
    }

    /** Stops nodes as an operator would. */
    public static void stop(List<ServerProcess> some) throws IOException {
        for (ServerProcess node : some) {
            node.signal("TERM");
        }
        Await.until(some + " have stopped", () -> some.stream().noneMatch(ServerProcess::isAlive));
    }

    public boolean isStandalone() {
        return topology == Topology.STANDALONE;
    }

    /** Returns why disks cannot be made to fail on this machine, if they cannot. */
    public Optional<String> withoutDiskFaults() {
        return Optional.ofNullable(withoutDiskFaults);
    }

    public Path folder() {
        return environment.folder();
    }

    public RedisServers redis() {
        return redis;
    }

    public List<ServerProcess> nodes() {
        return List.copyOf(nodes);
    }

    /** Returns the nodes that take requests. */
    public List<ServerProcess> gateways() {
        return List.copyOf(gateways);
    }

    public List<Pair> pairs() {
        return List.copyOf(pairs);
    }

    public List<ServerProcess> workers() {
        return pairs.stream().flatMap(pair -> pair.both().stream()).toList();
    }

    /** Returns the nodes that hold a part of every collection, however it is sharded. */
    public List<ServerProcess> holders() {
        return isStandalone()
                ? nodes()
                : pairs.stream()
                        .filter(pair -> pair.number() == 0)
                        .flatMap(pair -> pair.both().stream())
                        .toList();
    }

    /** Returns the other replica. */
    public ServerProcess peerOf(ServerProcess worker) {
        return pairs.stream()
                .filter(pair -> pair.both().contains(worker))
                .map(pair -> pair.a().equals(worker) ? pair.b() : pair.a())
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        killAll();
        environment.http().shutdownNow();
        Runtime.getRuntime().removeShutdownHook(atExit);
    }

    private void killAll() {
        nodes.forEach(ServerProcess::close);
        redis.close();
    }

    private void addPair(Role role, String flag, int number) throws IOException {
        String name = role.label() + "-" + number;
        pairs.add(new Pair(role, number, add(name + "a", role, flag + number), add(name + "b", role, flag + number)));
    }

    private ServerProcess add(String name, @Nullable Role role, String... more) throws IOException {
        ServerProcess node = new ServerProcess(
                name, role, Stream.concat(SETTINGS.stream(), Stream.of(more)).toList(), environment);
        nodes.add(node);
        return node;
    }
}
