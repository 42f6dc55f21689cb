package io.hakes.bench.library;

import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ./hakes bench library}: runs a {@link LibraryComparison}. It reads {@code /proc}, and so needs Linux. */
@Command(name = "library", description = "Times the embedded library against that of another checkout.")
public final class LibraryCommand implements Callable<Integer> {

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Option(
            names = "--baseline",
            required = true,
            paramLabel = "CHECKOUT",
            description = "The other checkout, which its own hakes script must have built.")
    Path baseline = Path.of("");

    @Option(names = "--jvms", paramLabel = "N", description = "JVMs for each library. Default: ${DEFAULT-VALUE}.")
    int jvms = 3;

    @Override
    public Integer call() throws IOException {
        if (jvms < 1) {
            throw new IllegalArgumentException("--jvms must be positive");
        }
        try (Testbed testbed = new Testbed(options, 0)) {
            new LibraryComparison(testbed, baseline).run(jvms);
        }
        return 0;
    }
}
