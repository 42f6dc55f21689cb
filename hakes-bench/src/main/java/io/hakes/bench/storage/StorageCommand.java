package io.hakes.bench.storage;

import io.hakes.bench.harness.Arguments;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ./hakes bench storage}: runs the chosen storage benchmarks. They read {@code /proc}, and so need Linux. */
@Command(name = "storage", description = "Measures a very large collection, many small ones, and overwrites.")
public final class StorageCommand implements Callable<Integer> {
    private static final List<String> PARTS = List.of("large", "collections", "cluster-collections", "overwrite");

    /** This share of the set is in no stored point, and serves as real queries to train and tune on. */
    private static final double HELD_OUT = 1.0 / 32;

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Mixin
    StorageOptions sizes = new StorageOptions();

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "PART",
            description = "Some of large, collections, cluster-collections and overwrite.")
    List<String> parts = PARTS;

    @Override
    public Integer call() throws IOException {
        Arguments.requireKnown(parts, PARTS);

        sizes.validate();
        try (Testbed testbed = new Testbed(options, HELD_OUT)) {
            ServerLauncher launcher = ServerLauncher.current(testbed);
            for (String part : parts) {
                run(part, testbed, launcher);
            }
        }
        return 0;
    }

    private void run(String part, Testbed testbed, ServerLauncher launcher) throws IOException {
        if (options.buildOnly() && part.endsWith("collections")) {
            return;
        }
        switch (part) {
            case "large" -> new LargeCollection(testbed, launcher.withHeap(sizes.largeHeap), sizes).run();
            case "collections" -> IdleCollections.run(testbed, launcher.withHeap(sizes.collectionsHeap), sizes);
            case "cluster-collections" -> IdleCluster.run(testbed, launcher.withHeap(sizes.collectionsHeap), sizes);
            default -> new Overwrites(testbed, launcher.withHeap(sizes.largeHeap), sizes.overwritePoints).run();
        }
    }
}
