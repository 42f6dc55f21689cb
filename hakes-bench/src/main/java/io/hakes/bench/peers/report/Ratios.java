package io.hakes.bench.peers.report;

import static io.hakes.bench.peers.report.Results.HIGH;
import static io.hakes.bench.peers.report.Results.LOW;
import static io.hakes.bench.peers.report.Table.cell;

import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.measure.Worker.Built;
import io.hakes.bench.peers.report.Results.Entry;
import io.hakes.bench.peers.report.Results.Level;
import io.hakes.bench.peers.report.Results.Writes;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Our figures over the peers', beside the project's targets. A row that lacks a figure from this run is dropped. */
final class Ratios {
    private static final String OURS = "hakes";
    private static final String OURS_AVX2 = "hakes-avx2";
    private static final String OURS_TUNED = "hakes-tuned";
    private static final String HNSWLIB = "hnswlib";
    private static final List<String> PEERS = List.of("faiss", HNSWLIB, "jvector", "lucene", "lucene-sq");

    private interface Figure extends Function<Entry, Optional<Double>> {}

    private final Results results;
    private final Table table = new Table(
            "Ratios. FAISS is built for AVX2, so beside it the target is for " + OURS_AVX2 + " where that ran",
            "Measure",
            OURS,
            OURS_AVX2,
            OURS_TUNED,
            "Target");

    private Ratios(Results results) {
        this.results = results;
    }

    static Table table(Results results) {
        return new Ratios(results).fill();
    }

    static double scaling(Level level) {
        return level.allCores().perSecond() / level.oneThread().perSecond();
    }

    static double memory(Results results, Built built) {
        return (double) (built.bytes() - built.idleBytes()) / results.shape().baseBytes();
    }

    private Table fill() {
        for (String peer : PEERS) {
            String target = switch (peer) {
                case "faiss" -> "1.5";
                case HNSWLIB -> "3";
                default -> "2";
            };
            against(peer, "QPS at " + HIGH + ", 1 thread", speed(HIGH), target + " or more");
        }
        PEERS.forEach(peer -> against(peer, "QPS at " + LOW + ", 1 thread", speed(LOW), "over 1"));
        row(
                "QPS at " + HIGH + ", all cores / 1 thread",
                entry -> entry.at(HIGH).map(Ratios::scaling),
                "1.8 on 2 cores");
        if (results.buildThreads() == results.cores()) {
            against(HNSWLIB, "Build speed", Ratios::buildSpeed, "4 or more");
        }
        against(HNSWLIB, "Insert rate", rate(Writes::inserts), "15 or more");
        against(HNSWLIB, "Throughput with 20% writes", rate(Writes::fifth), "5 or more");
        against(HNSWLIB, "Throughput with 50% writes", rate(Writes::half), "5 or more");
        row("Search p99 with 20% writes / with none", tail(Writes::fifth), "3 or less");
        row("Search p99 with 50% writes / with none", tail(Writes::half), "3 or less");
        row(
                "Memory beyond an idle JVM / raw vectors",
                entry -> entry.at(HIGH).map(level -> memory(results, level.built())),
                "under 1.15");
        return table;
    }

    private void against(String peer, String measure, Figure figure, String target) {
        results.entry(peer)
                .flatMap(figure)
                .ifPresent(theirs ->
                        row(measure + " / " + peer, entry -> figure.apply(entry).map(ours -> ours / theirs), target));
    }

    private void row(String measure, Figure figure, String target) {
        List<String> cells = Stream.of(OURS, OURS_AVX2, OURS_TUNED)
                .map(ours -> results.entry(ours)
                        .flatMap(figure)
                        .map(ratio -> cell("%.2f", ratio))
                        .orElse(""))
                .toList();
        if (!cells.stream().allMatch(String::isEmpty)) {
            table.row(measure, cells.get(0), cells.get(1), cells.get(2), target);
        }
    }

    private static Figure speed(double recall) {
        return entry -> entry.at(recall).map(level -> level.oneThread().perSecond());
    }

    private static Optional<Double> buildSpeed(Entry entry) {
        return entry.at(HIGH)
                .map(level -> level.built().cost())
                .filter(cost -> !cost.cached())
                .map(cost -> 1 / cost.seconds());
    }

    private static Figure rate(Function<Writes, List<Timing>> load) {
        return entry -> Optional.ofNullable(entry.writes())
                .map(writes -> Timing.median(load.apply(writes)).perSecond());
    }

    private static Figure tail(Function<Writes, List<Timing>> load) {
        return entry -> Optional.ofNullable(entry.writes())
                .map(writes -> Timing.median(load.apply(writes)).p99Micros()
                        / Timing.median(writes.readOnly().allCores()).p99Micros());
    }
}
