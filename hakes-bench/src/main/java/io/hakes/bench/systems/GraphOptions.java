package io.hakes.bench.systems;

import picocli.CommandLine.Option;

/** How the other systems build their HNSW graphs. */
final class GraphOptions {
    @Option(names = "--m", paramLabel = "N", description = "HNSW's links for each node. Default: ${DEFAULT-VALUE}.")
    int links = 32;

    @Option(
            names = "--ef-construction",
            paramLabel = "N",
            description = "HNSW's build effort. Default: ${DEFAULT-VALUE}.")
    int buildEffort = 200;

    /** Returns the end of a kept index's name, which keeps different builds apart. */
    String suffix() {
        return "-m" + links + "-ef" + buildEffort;
    }
}
