package io.hakes.bench.harness.server;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that names another checkout to compare with. */
public final class BaselineOption {
    @Option(
            names = "--baseline",
            paramLabel = "CHECKOUT",
            description = "Another checkout, whose servers are measured too.")
    @Nullable
    Path checkout;

    /** Returns the launcher of this checkout, followed by that of the baseline if there is one. */
    public List<ServerLauncher> launchers(Testbed testbed) throws IOException {
        return checkout == null
                ? List.of(ServerLauncher.current(testbed))
                : List.of(ServerLauncher.current(testbed), ServerLauncher.baseline(testbed, checkout));
    }
}
