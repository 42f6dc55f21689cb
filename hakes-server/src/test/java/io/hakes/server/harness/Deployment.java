package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.filter.FilterApplication;
import io.hakes.gateway.GatewayApplication;
import io.hakes.refine.RefineApplication;
import io.hakes.server.Standalone;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Real applications on loopback, within this JVM or each in its own: a standalone server, or a cluster with its Redis.
 */
public final class Deployment implements AutoCloseable {
    private final Path directory;
    private final List<String> settings;
    private final HttpClient http;
    private final Map<String, Supplier<AutoCloseable>> recipes = new LinkedHashMap<>();
    private final Map<String, Integer> ports = new HashMap<>();
    private final Map<String, AutoCloseable> running = Collections.synchronizedMap(new LinkedHashMap<>());
    private TestRedis redis;

    /** Set only where nodes are processes, which a test may kill. */
    private LocalRedis redisProcess;

    private List<String> jvmFlags = List.of();

    private Deployment(Path directory, HttpClient http, String... settings) {
        this.directory = directory;
        this.http = http;
        this.settings = List.of(settings);
    }

    /** Its one node is named "server". Settings are Spring's arguments. */
    public static Deployment standalone(Path directory, String... settings) {
        Deployment deployment = new Deployment(directory, Api.HTTP, settings);
        deployment.recipes.put("server", () -> {
            Standalone server = Standalone.start("127.0.0.1", 0, directory.resolve("server"), settings);
            deployment.ports.put("server", server.uri().getPort());
            return server.context();
        });
        deployment.start("server");
        return deployment;
    }

    /** Starts a gateway named "server", and workers named "filter0", "refine0" and so on. */
    public static Deployment cluster(Path directory, int groups, int shards, String... settings) throws IOException {
        return cluster(directory, Api.HTTP, groups, shards, settings);
    }

    public static Deployment cluster(Path directory, HttpClient http, int groups, int shards, String... settings)
            throws IOException {
        return cluster(
                new Deployment(directory, http, settings), TestRedis.start(directory.resolve("redis")), groups, shards);
    }

    /** The same on a given Redis, which is closed with the deployment. */
    public static Deployment cluster(Path directory, TestRedis redis, int groups, int shards, String... settings) {
        return cluster(new Deployment(directory, Api.HTTP, settings), redis, groups, shards);
    }

    private static Deployment cluster(Deployment deployment, TestRedis redis, int groups, int shards) {
        deployment.redis = redis;
        deployment.addGateway("server");
        IntStream.range(0, groups).forEach(group -> deployment.addFilter("filter" + group, group));
        IntStream.range(0, shards).forEach(shard -> deployment.addRefine("refine" + shard, shard));
        deployment.awaitReady();
        return deployment;
    }

    /** Starts Redis and a gateway named "server". Every node is a process, and {@link #stop} is SIGKILL. */
    public static Deployment processes(Path directory, String... settings) throws IOException {
        return processes(directory, List.of("-XX:TieredStopAtLevel=1"), settings);
    }

    /** The same, with these flags for every node's JVM. */
    public static Deployment processes(Path directory, List<String> jvmFlags, String... settings) throws IOException {
        Deployment deployment = new Deployment(directory, Api.HTTP, settings);
        deployment.jvmFlags = jvmFlags;
        deployment.startRedisProcess(Ports.any());
        deployment.addGateway("server");
        return deployment;
    }

    /** Starts a standalone server named "server" as a process, and does not wait for it. {@link #stop} is SIGKILL. */
    public static Deployment standaloneProcess(Path directory, List<String> jvmFlags, String... settings)
            throws IOException {
        Deployment deployment = new Deployment(directory, Api.HTTP, settings);
        deployment.jvmFlags = jvmFlags;
        int port = Ports.any();
        List<String> arguments =
                new ArrayList<>(List.of("serve", "--hakes.port=" + port, "--hakes.data=" + deployment.data("server")));
        arguments.addAll(List.of(settings));
        deployment.ports.put("server", port);
        deployment.recipes.put("server", () -> deployment.spawn("server", arguments));
        deployment.start("server");
        return deployment;
    }

    public void addGateway(String name) {
        add(name, GatewayApplication::start, "--role=gateway");
    }

    public void addFilter(String name, int group) {
        add(name, FilterApplication::start, "--role=filter", "--hakes.group=" + group);
    }

    public void addRefine(String name, int shard) {
        add(name, RefineApplication::start, "--role=refine", "--hakes.shard=" + shard);
    }

    public Api api() {
        return api("server");
    }

    /** Returns a client with full access, if there is an API key among the settings. */
    public Api api(String node) {
        String scheme = setting("server.ssl.key-store") == null ? "http" : "https";
        return new Api(URI.create(scheme + "://127.0.0.1:" + ports.get(node)), setting("hakes.api-key"), http);
    }

    public ConfigurableApplicationContext context(String node) {
        return (ConfigurableApplicationContext) running.get(node);
    }

    /** Returns the names of the nodes that have been added, whether they run or not. */
    public List<String> nodes() {
        return List.copyOf(recipes.keySet());
    }

    /** Returns the URL of a cluster's Redis, or null for a standalone server. */
    public String redisUrl() {
        return redis == null ? null : redis.url();
    }

    public Path data(String node) {
        return directory.resolve(node);
    }

    /** Returns what a process has printed since it last started. */
    public String output(String node) throws IOException {
        return Files.readString(directory.resolve(node + ".out"));
    }

    public void start(String node) {
        running.put(node, recipes.get(node).get());
    }

    public void stop(String node) {
        try {
            running.remove(node).close();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    /** Restarts every node on its data. */
    public void restart() {
        List<String> nodes = List.copyOf(running.keySet());
        nodes.forEach(this::stop);
        nodes.forEach(this::start);
        awaitReady();
    }

    /** Kills Redis and then every node, and starts them again. */
    public void killAllAndRestart() throws IOException {
        List<String> nodes = List.copyOf(running.keySet());
        redisProcess.process().destroyForcibly().onExit().join();
        nodes.forEach(this::stop);
        startRedisProcess(redisProcess.port());
        nodes.forEach(this::start);
        awaitReady();
    }

    /** Waits until every running node is ready, and the gateway knows it. */
    public void awaitReady() {
        running.keySet().forEach(node -> api(node).awaitReady());
        Set<String> addresses = running.keySet().stream()
                .map(node -> api(node).base().toString())
                .collect(Collectors.toSet());
        // While Redis is away, the nodes are shown as they were last seen.
        Api.eventually()
                .until(() -> !api().get("/v1/cluster")
                        .ok()
                        .findValuesAsString("kind")
                        .contains("redis_unavailable"));
        Api.eventually()
                .untilAsserted(() -> assertThat(api().get("/v1/cluster")
                                .ok()
                                .get("nodes")
                                .valueStream()
                                .filter(node -> node.get("ready").asBoolean())
                                .map(node -> node.get("address").asString()))
                        .containsAll(addresses));
    }

    @Override
    public void close() {
        List.copyOf(running.keySet()).forEach(this::stop);
        if (redis != null) {
            redis.close();
        }
    }

    private void startRedisProcess(int port) throws IOException {
        redisProcess = LocalRedis.start(directory.resolve("redis"), port);
        redis = new TestRedis(redisProcess.url(), redisProcess::close);
    }

    /** A node keeps its port over restarts, as it would in production. */
    private void add(String name, Function<String[], AutoCloseable> application, String... own) {
        try {
            ports.put(name, Ports.any());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        List<String> arguments = new ArrayList<>(List.of(
                "--hakes.port=" + ports.get(name), "--hakes.redis=" + redis.url(), "--hakes.data=" + data(name)));
        arguments.addAll(List.of(own));
        arguments.addAll(settings);
        arguments.addFirst(redisProcess == null ? "--logging.level.io.hakes=warn" : "serve");
        recipes.put(
                name,
                () -> redisProcess == null
                        ? application.apply(arguments.toArray(String[]::new))
                        : spawn(name, arguments));
        start(name);
    }

    private ServerProcess spawn(String name, List<String> arguments) {
        try {
            return ServerProcess.start(
                    directory.resolve(name + ".out"), jvmFlags, Map.of(), arguments.toArray(String[]::new));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String setting(String name) {
        String prefix = "--" + name + "=";
        return settings.stream()
                .filter(each -> each.startsWith(prefix))
                .map(each -> each.substring(prefix.length()))
                .findFirst()
                .orElse(null);
    }
}
