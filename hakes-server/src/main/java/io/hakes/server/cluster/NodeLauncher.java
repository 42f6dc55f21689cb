package io.hakes.server.cluster;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Runs {@code hakes serve} processes on loopback, with this JVM's class path and flags. Under the directory, a node has
 * its data in {@code NAME/} and its output in {@code logs/NAME.log}. Closing stops them all.
 */
public final class NodeLauncher implements AutoCloseable {
    /** A string instead of a class literal, to avoid a cycle: that class depends on this package. */
    private static final String MAIN = "io.hakes.server.HakesCommand";

    private static final int PROBE_MILLIS = 5000;

    private final Path directory;
    private final Map<String, String> environment;
    private final List<String> jvmFlags;
    private final List<Node> started = new CopyOnWriteArrayList<>();

    /** One process, and where it listens. */
    public record Node(ChildProcess child, URI address) {
        public void awaitReady() throws IOException {
            child.await(this::isReady);
        }

        private boolean isReady() {
            try {
                HttpURLConnection probe = (HttpURLConnection)
                        address.resolve("/actuator/health/readiness").toURL().openConnection(Proxy.NO_PROXY);
                probe.setReadTimeout(PROBE_MILLIS);
                return probe.getResponseCode() == HttpURLConnection.HTTP_OK;
            } catch (IOException notYet) {
                return false;
            }
        }
    }

    /** The nodes get this environment, less its variables for JVM flags, and {@code jvmFlags} after this JVM's own. */
    public NodeLauncher(Path directory, Map<String, String> environment, String... jvmFlags) {
        this.jvmFlags = List.of(jvmFlags);
        this.directory = directory;
        this.environment = Map.copyOf(environment);
    }

    /** Returns the port that a node had last time, if that is free, since a cluster identifies workers by address. */
    public int portOf(String name) throws IOException {
        return Ports.remembered(
                Files.createDirectories(directory.resolve("ports")).resolve(name));
    }

    /** Starts a node without waiting for it. The arguments are those of {@code serve}. */
    public Node start(String name, int port, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(jvmFlags);
        command.addAll(List.of(MAIN, "serve", "--host=127.0.0.1", "--port=" + port));
        command.add("--data=" + directory.resolve(name));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().clear();
        builder.environment().putAll(environment);
        // The flags in these variables are already among this JVM's arguments, and an agent must not be loaded twice.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        // Kept off the command line, where it would hide the role in a list of processes.
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        ChildProcess child = ChildProcess.start(name, builder, logs().resolve(name + ".log"));
        Node node = new Node(child, URI.create("http://127.0.0.1:" + port));
        started.add(node);
        return node;
    }

    public Path logs() {
        return directory.resolve("logs");
    }

    @Override
    public void close() {
        started.forEach(node -> node.child().process().destroy());
        started.forEach(node -> node.child().close());
    }
}
