package io.hakes.bench.peers.report;

import io.hakes.bench.peers.input.MappedPoints.Shape;
import io.hakes.bench.peers.measure.EngineDriver.Built;
import io.hakes.bench.peers.measure.Timing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * All that one run measured; {@code results.json} is this record. A list of timings has one for each round.
 *
 * @param computeScaling how many times as fast a compute-only loop ran on all cores as on one
 * @param leftOut why each peer that has no entry has none
 */
public record PeerResults(
        String machine,
        String set,
        Shape shape,
        int cores,
        int buildThreads,
        boolean hugePages,
        double computeScaling,
        List<Entry> entries,
        Map<String, String> leftOut) {

    public static final double LOW = 0.95;
    public static final double HIGH = 0.99;
    public static final List<Double> LEVELS = List.of(LOW, HIGH);

    /** One peer. It lacks the levels that it did not reach, and has no writes unless it reached the highest. */
    public record Entry(
            String peer,
            List<Built> builds,
            List<Level> levels,
            List<Point> curve,
            @Nullable Writes writes) {

        Optional<Level> at(double recall) {
            return levels.stream().filter(level -> level.recall == recall).findAny();
        }
    }

    /**
     * Median timings, interpolated to a level of recall.
     *
     * @param setting the first that reaches the level
     */
    public record Level(double recall, Built built, String setting, Timing oneThread, Timing allCores) {}

    /** A setting, measured on the test queries. */
    public record Point(String build, String setting, double recall, List<Timing> oneThread, List<Timing> allCores) {}

    /** Loads with 100%, 20% and 50% inserts, on all cores, at the setting of {@code readOnly}. */
    public record Writes(
            Point readOnly,
            List<Timing> inserts,
            List<Timing> fifth,
            List<Timing> half,
            int inserted,
            double recallAfter) {}

    public void write(Path folder) throws IOException {
        JsonMapper.shared().writerWithDefaultPrettyPrinter().writeValue(folder.resolve("results.json"), this);
        Files.writeString(folder.resolve("results.md"), MarkdownReport.markdown(this));
        Files.writeString(folder.resolve("one-thread.svg"), CurvePlot.svg(this, "one thread", Point::oneThread));
        Files.writeString(folder.resolve("all-cores.svg"), CurvePlot.svg(this, cores + " threads", Point::allCores));
    }

    Optional<Entry> entry(String peer) {
        return entries.stream().filter(entry -> entry.peer.equals(peer)).findAny();
    }
}
