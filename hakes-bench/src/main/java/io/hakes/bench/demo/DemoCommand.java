package io.hakes.bench.demo;

import io.hakes.bench.BenchCommand;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.server.InProcessServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** The entry point of {@code ./hakes demo}. */
@Command(
        name = "hakes demo",
        description = "Starts a server, indexes real text embeddings, searches them, and measures recall and speed.",
        sortOptions = false)
public final class DemoCommand implements Callable<Integer> {
    /** With the 1,000 queries, a whole number of the cache's chunks, so that the full data set reuses all of them. */
    private static final int TEXTS = 32_000;

    @Option(names = "--port", paramLabel = "P", description = "The port on 127.0.0.1; 0 picks one. Default: 8080.")
    int port = 8080;

    @Option(names = "--data", paramLabel = "DIR", description = "Keeps the data here. Default: removed on exit.")
    @Nullable
    Path data;

    @Option(names = "--exit", description = "Stops at the end instead of serving on.")
    boolean exit;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    public static void main(String[] args) {
        System.exit(BenchCommand.run(new DemoCommand(), args));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        // The server comes first, so that a busy port is reported before a minute of embedding.
        try (var server = InProcessServer.start(port, data)) {
            try {
                new Tour(server.rest(), Duration.ofSeconds(2), System.out).run(() -> DataSets.wordNetSample(TEXTS));
            } catch (RuntimeException e) {
                if (server.isClosed()) {
                    return ExitCode.SOFTWARE; // Ctrl-C cut a request short; there is nothing to explain.
                }
                throw e;
            }
            if (!exit) {
                System.out.printf(
                        "%nOpen the console at %s/ and search by text. Ctrl-C stops the server.%n", server.uri());
                Thread.currentThread().join();
            }
        }
        return ExitCode.OK;
    }
}
