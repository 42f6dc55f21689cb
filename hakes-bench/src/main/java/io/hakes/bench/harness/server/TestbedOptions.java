package io.hakes.bench.harness.server;

import static io.hakes.bench.harness.Arguments.require;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments of every benchmark that uses a {@link Testbed}. */
public final class TestbedOptions {
    /** Fewer points would leave the server none to hold back for tuning. */
    private static final int LEAST_POINTS = 5000;

    @Parameters(paramLabel = "SET", arity = "0..1", description = "A data set. Default: ${DEFAULT-VALUE}.")
    String set = "wordnet-384";

    @Option(names = "--points", paramLabel = "N", description = "Uses only the first N points, for a quick run.")
    int points = Integer.MAX_VALUE;

    @Option(names = "--data", paramLabel = "DIR", description = "Keeps the loaded data and the logs here, for reruns.")
    @Nullable
    Path data;

    @Option(names = "--build-only", description = "Fills --data, and measures nothing.")
    boolean buildOnly;

    @Option(names = "--recall", description = "The recall of the searches. Default: ${DEFAULT-VALUE}.")
    double recall = 0.99;

    @Option(names = "--rounds", paramLabel = "N", description = "Runs of each workload. Default: ${DEFAULT-VALUE}.")
    int rounds = 5;

    @Option(names = "--turn", paramLabel = "SECONDS", description = "The length of a run. Default: ${DEFAULT-VALUE}.")
    double turnSeconds = 2;

    @Option(
            names = "--warm-up",
            paramLabel = "SECONDS",
            description = "The longest wait for the JIT compilers to settle. Default: ${DEFAULT-VALUE}.")
    int warmUpSeconds = 240;

    @Option(names = "--jvm-option", paramLabel = "FLAG", description = "A further flag for each server's JVM.")
    List<String> jvmOptions = new ArrayList<>();

    public boolean buildOnly() {
        return buildOnly;
    }

    public double recall() {
        return recall;
    }

    public int rounds() {
        return rounds;
    }

    public Duration runLength() {
        return Duration.ofMillis(Math.round(1000 * turnSeconds));
    }

    public Duration warmUp() {
        return Duration.ofSeconds(warmUpSeconds);
    }

    void validate() {
        require(points >= LEAST_POINTS, "--points must be at least " + LEAST_POINTS);
        require(rounds > 0 && runLength().isPositive(), "--rounds and --turn must be positive");
        require(recall > 0 && recall <= 1, "--recall must be above 0 and at most 1");
        require(data != null || !buildOnly, "--build-only needs --data");
    }
}
