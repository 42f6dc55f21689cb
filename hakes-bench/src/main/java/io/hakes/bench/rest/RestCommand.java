package io.hakes.bench.rest;

import io.hakes.bench.harness.Arguments;
import io.hakes.bench.harness.server.BaselineOption;
import io.hakes.bench.harness.server.LibraryWorkload;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code ./hakes bench rest}: measures a standalone server. It runs as a separate process, so its CPU time includes
 * system calls, the garbage collector and the recall monitor.
 */
@Command(
        name = "rest",
        description = "Measures a standalone server: CPU time for a search, warm-up, and latency beside jobs.")
public final class RestCommand implements Callable<Integer> {
    private static final List<String> PARTS = List.of("warm-up", "cost", "jobs");

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Mixin
    BaselineOption baseline = new BaselineOption();

    @Option(names = "--only", split = ",", paramLabel = "PART", description = "Some of warm-up, cost and jobs.")
    List<String> parts = PARTS;

    @Option(
            names = "--job-limit",
            paramLabel = "SECONDS",
            description = "Cancels a job that takes longer. Default: ${DEFAULT-VALUE}.")
    int jobLimitSeconds = 90;

    @Override
    public Integer call() throws IOException {
        Arguments.requireKnown(parts, PARTS);
        try (Testbed testbed = new Testbed(options, 0)) {
            TrainedCollection.directory(testbed);
            LibraryWorkload.directory(testbed);
            if (!options.buildOnly()) {
                measure(testbed);
            }
        }
        return 0;
    }

    /** The order lets each part warm the servers for the next, and the jobs come last because they change the index. */
    private void measure(Testbed testbed) throws IOException {
        Map<String, Server> servers = new LinkedHashMap<>();
        for (ServerLauncher launcher : baseline.launchers(testbed)) {
            Server server = TrainedCollection.serve(testbed, launcher);
            servers.put(launcher.name(), server);
            if (parts.contains("warm-up")) {
                ColdStart.measure(launcher.name(), server);
            }
        }
        if (parts.contains("cost")) {
            SearchCost.measure(testbed, servers);
        }
        if (parts.contains("jobs")) {
            for (var server : servers.entrySet()) {
                JobInterference.measure(server.getKey(), server.getValue(), Duration.ofSeconds(jobLimitSeconds));
            }
        }
    }
}
