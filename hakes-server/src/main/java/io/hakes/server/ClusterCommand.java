package io.hakes.server;

import static java.util.Objects.requireNonNull;

import io.hakes.core.app.Applications;
import io.hakes.server.cluster.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code hakes cluster}: runs a {@link LocalCluster} until this process is told to stop. */
@Command(
        name = "cluster",
        description = "Runs a cluster on this machine: Redis, a gateway and workers.",
        sortOptions = false,
        defaultValueProvider = ClusterCommand.Properties.class,
        footer = {
            "%nEach flag --x is also the property hakes.x and the variable HAKES_X. Other",
            "variables, such as HAKES_API_KEY and HAKES_JAVA_OPTS, reach every node.",
            "%nExample:",
            "  hakes cluster --port 9000 --refines 3"
        })
final class ClusterCommand implements Callable<Integer> {
    private static final int MAX_WORKERS = 32;

    @Option(names = "--port", paramLabel = "PORT", description = "The gateway's; 0 picks any (default: 8080).")
    int port = 8080;

    @Option(names = "--data", paramLabel = "DIR", description = "For data and logs (default: ./data/cluster).")
    Path data = Path.of("data", "cluster");

    @Option(names = "--filters", paramLabel = "N", description = "Filter replicas (default: 2).")
    int filters = 2;

    @Option(names = "--refines", paramLabel = "N", description = "Refine shards (default: 2).")
    int refines = 2;

    @Spec
    @Nullable
    CommandSpec spec;

    /** Takes the default of each flag from the Spring property of the same name. */
    static final class Properties implements CommandLine.IDefaultValueProvider {
        @Override
        public @Nullable String defaultValue(ArgSpec argument) {
            return argument instanceof OptionSpec option && !option.usageHelp() && !option.versionHelp()
                    ? Applications.property("hakes." + option.longestName().substring(2))
                            .orElse(null)
                    : null;
        }
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        CommandLine command = requireNonNull(spec).commandLine();
        requireBetween(command, "--port", port, 0, 65_535);
        requireBetween(command, "--filters", filters, 1, MAX_WORKERS);
        requireBetween(command, "--refines", refines, 1, MAX_WORKERS);
        Path directory = data.toAbsolutePath().normalize();
        if (Files.isDirectory(directory.resolve("refine-" + refines))) {
            command.getErr()
                    .println("This cluster has had more refine shards; a collection that uses them will not answer");
        }
        LocalCluster cluster = new LocalCluster(directory);
        Runtime.getRuntime().addShutdownHook(new Thread(cluster::close, "cluster-shutdown"));
        try {
            command.getOut().println("Starting a cluster in " + directory);
            cluster.start(port, filters, refines, command.getOut());
            cluster.watch(command.getErr());
        } catch (IOException e) {
            // Stopping the cluster while a node is starting is not a failure.
            if (!cluster.isClosed()) {
                throw e;
            }
        } finally {
            cluster.close();
        }
        return 0;
    }

    private static void requireBetween(CommandLine command, String flag, int value, int least, int most) {
        if (value < least || value > most) {
            throw new CommandLine.ParameterException(command, flag + " must be from " + least + " to " + most);
        }
    }
}
