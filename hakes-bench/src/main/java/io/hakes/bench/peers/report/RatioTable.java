package io.hakes.bench.peers.report;

import static io.hakes.bench.harness.report.Table.cell;
import static io.hakes.bench.peers.report.PeerResults.HIGH;
import static io.hakes.bench.peers.report.PeerResults.LOW;

import io.hakes.bench.harness.report.Table;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.report.PeerResults.Entry;
import io.hakes.bench.peers.report.PeerResults.Writes;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Our figures divided by the peers'. A row is left out if this run did not measure one of its figures. */
final class RatioTable {
    private static final String OURS = "hakes";
    private static final String OURS_AVX2 = "hakes-avx2";
    private static final String OURS_TUNED = "hakes-tuned";
    private static final String HNSWLIB = "hnswlib";
    private static final List<String> PEERS = List.of("faiss", HNSWLIB, "jvector", "lucene", "lucene-sq");

    private interface Figure extends Function<Entry, Optional<Double>> {}

    private final PeerResults results;
    private final Table table = new Table(
            "Ratios. FAISS is built for AVX2, so compare it with " + OURS_AVX2 + " where that ran",
            "Measure",
            OURS,
            OURS_AVX2,
            OURS_TUNED);

    private RatioTable(PeerResults results) {
        this.results = results;
    }

    static Table table(PeerResults results) {
        return new RatioTable(results).fill();
    }

    private Table fill() {
        for (double recall : List.of(HIGH, LOW)) {
            PEERS.forEach(peer -> against(peer, "QPS at " + recall + ", 1 thread", speed(recall)));
        }
        if (results.buildThreads() == results.cores()) {
            against(HNSWLIB, "Build speed", RatioTable::buildSpeed);
        }
        against(HNSWLIB, "Insert rate", rate(Writes::inserts));
        against(HNSWLIB, "Throughput with 20% writes", rate(Writes::fifth));
        against(HNSWLIB, "Throughput with 50% writes", rate(Writes::half));
        return table;
    }

    private void against(String peer, String measure, Figure figure) {
        results.entry(peer)
                .flatMap(figure)
                .ifPresent(theirs ->
                        row(measure + " / " + peer, entry -> figure.apply(entry).map(ours -> ours / theirs)));
    }

    private void row(String measure, Figure figure) {
        List<String> cells = Stream.of(OURS, OURS_AVX2, OURS_TUNED)
                .map(ours -> results.entry(ours)
                        .flatMap(figure)
                        .map(ratio -> cell("%.2f", ratio))
                        .orElse(""))
                .toList();
        if (!cells.stream().allMatch(String::isEmpty)) {
            table.row(measure, cells.get(0), cells.get(1), cells.get(2));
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
}
