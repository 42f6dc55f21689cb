package io.hakes.bench.peers.engine;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/**
 * Caches the indexes that peers have built from one input, each with its build time, and adds up the cost of one build.
 * A step that several builds share runs once, and is charged to each.
 */
public final class BuildCache {
    /** Fills an empty folder, doing the part that counts through {@link #timed}. */
    interface Recipe {
        void make(Path folder) throws IOException;
    }

    /** Part of a build. */
    interface Step {
        void run() throws IOException;
    }

    private final Path folder;
    private final Path scratch;
    private final String run;
    private final boolean fresh;
    private final int threads;
    private BuildCost cost = BuildCost.NONE;

    /**
     * @param scratch a folder on the same disk, which the caller deletes
     * @param run tells this run from all others
     * @param fresh whether to make again what another run has left
     */
    public BuildCache(Path folder, Path scratch, String run, boolean fresh, int threads) {
        this.folder = folder;
        this.scratch = scratch;
        this.run = run;
        this.fresh = fresh;
        this.threads = threads;
    }

    public BuildCost cost() {
        return cost;
    }

    /** How many threads a build may use. */
    int threads() {
        return threads;
    }

    /** A new folder that lasts until the run ends. */
    Path scratch() throws IOException {
        return Files.createTempDirectory(scratch, "");
    }

    void timed(Step step) throws IOException {
        double cpu = cpuSeconds();
        long start = System.nanoTime();
        step.run();
        cost = cost.plus(new BuildCost((System.nanoTime() - start) / 1e9, cpuSeconds() - cpu, false));
    }

    /** Returns the folder that the recipe makes. The name must tell the library's version and every setting. */
    Path get(String name, Recipe recipe) throws IOException {
        Path item = folder.resolve(name);
        Path receipt = item.resolve("receipt");
        if (Files.exists(receipt)) {
            List<String> lines = Files.readAllLines(receipt);
            boolean cached = !lines.get(0).equals(run);
            if (!(cached && fresh)) {
                cost = cost.plus(
                        new BuildCost(Double.parseDouble(lines.get(1)), Double.parseDouble(lines.get(2)), cached));
                return item;
            }
        }
        BuildCost before = cost;
        cost = BuildCost.NONE;
        Path partial = scratch();
        recipe.make(partial);
        Files.write(
                partial.resolve("receipt"),
                List.of(cost.cached() ? "earlier" : run, "" + cost.seconds(), "" + cost.cpuSeconds()));
        cost = cost.plus(before);
        FileSystemUtils.deleteRecursively(item);
        return Files.move(partial, item, ATOMIC_MOVE);
    }

    private static double cpuSeconds() {
        return ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toMillis()
                / 1e3;
    }
}
