package io.hakes.bench.harness.server;

import io.hakes.bench.harness.process.CpuTime;
import io.hakes.bench.harness.process.Programs;
import io.hakes.server.HakesCommand;
import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.cluster.NodeLauncher.Node;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Starts the servers of one checkout on loopback, with keys and otherwise their defaults. The testbed stops them. */
public final class ServerLauncher {
    private final Testbed testbed;
    private final String name;
    private final List<String> program;
    private final @Nullable String heap;
    private final List<String> properties;

    private ServerLauncher(Testbed testbed, String name, List<String> program) {
        this(testbed, name, program, null, List.of());
    }

    private ServerLauncher(
            Testbed testbed, String name, List<String> program, @Nullable String heap, List<String> properties) {
        this.heap = heap;
        this.properties = properties;
        this.testbed = testbed;
        this.name = name;
        this.program = program;
    }

    /** Returns the launcher of the checkout that this benchmark was built from. */
    public static ServerLauncher current(Testbed testbed) {
        return new ServerLauncher(testbed, "current", java(HakesCommand.class));
    }

    /** Returns a launcher that uses another checkout's own script, and so its jars and its JVM flags. */
    static ServerLauncher baseline(Testbed testbed, Path checkout) throws IOException {
        ServerLauncher launcher = new ServerLauncher(
                testbed,
                "baseline",
                List.of(checkout.toAbsolutePath().resolve("hakes").toString()));
        // The script builds what is stale, which several servers must not do at once.
        try (ChildProcess build = launcher.start("build", launcher.program, List.of("--help"))) {
            if (build.process().onExit().join().exitValue() != 0) {
                throw new IOException("the baseline could not be built; see " + build.log());
            }
        }
        return launcher;
    }

    /** Returns a launcher whose servers have this much heap, written as for {@code -Xmx}. */
    public ServerLauncher withHeap(String size) {
        return new ServerLauncher(testbed, name, program, size, properties);
    }

    /** Returns a launcher whose servers have these properties, each written as {@code --hakes.NAME=VALUE}. */
    public ServerLauncher withProperties(String... flags) {
        return new ServerLauncher(testbed, name, program, heap, List.of(flags));
    }

    /** Returns "current" or "baseline". */
    public String name() {
        return name;
    }

    /** Starts a standalone server, and waits until it is ready. */
    public Server standalone(Path data) throws IOException {
        Node node = serve("standalone", data, Ports.any());
        node.awaitReady();
        return new Server(
                testbed, node, Map.of("standalone", node.child().process().toHandle()));
    }

    /** Starts {@code hakes serve} with these further arguments, and does not wait for it. */
    public Node serve(String node, Path data, int port, String... arguments) throws IOException {
        List<String> all = new ArrayList<>(List.of("serve", "--host=127.0.0.1", "--port=" + port, "--data=" + data));
        all.addAll(List.of(arguments));
        all.addAll(properties);
        return new Node(start(node, program, all), URI.create("http://127.0.0.1:" + port));
    }

    /** Starts a {@link BareServer} with the flags that this checkout's servers get, and waits until it is ready. */
    public static Server bare(Testbed testbed) throws IOException {
        int port = Ports.any();
        ChildProcess child = current(testbed).start("bare", java(BareServer.class), List.of(String.valueOf(port)));
        Node node = new Node(child, URI.create("http://127.0.0.1:" + port));
        node.awaitReady();
        return new Server(testbed, node, Map.of("bare", child.process().toHandle()));
    }

    private ChildProcess start(String node, List<String> command, List<String> arguments) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(command));
        builder.command().addAll(arguments);
        Map<String, String> environment = builder.environment();
        environment.keySet().removeIf(variable -> variable.startsWith("HAKES_") && !variable.equals("HAKES_JAVA_OPTS"));
        environment.put("HAKES_API_KEY", testbed.key());
        environment.put("HAKES_CLUSTER_KEY", "cluster-" + testbed.key());
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("CLASSPATH", System.getProperty("java.class.path"));
        environment.put("JDK_JAVA_OPTIONS", CpuTime.JVM_FLAG + " " + String.join(" ", testbed.options().jvmOptions));
        if (heap != null) {
            // Unlike the variable above, this one overrides a limit on the command line.
            environment.put("_JAVA_OPTIONS", "-Xmx" + heap);
        }
        String label = name + "-" + node;
        return testbed.own(ChildProcess.start(label, builder, testbed.log(label)));
    }

    private static List<String> java(Class<?> main) {
        List<String> command = Programs.javaWithOwnFlags();
        command.add(main.getName());
        return command;
    }
}
