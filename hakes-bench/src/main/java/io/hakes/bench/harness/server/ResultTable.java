package io.hakes.bench.harness.server;

import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.report.Table;
import java.util.List;
import java.util.stream.Stream;

/** A table with a row for each workload, whose first columns are the same in every benchmark of a served system. */
public final class ResultTable {
    private final Rounds rounds;
    private final Table table;

    /** The title should say what an operation is. */
    public ResultTable(Rounds rounds, String title, String... moreHeadings) {
        this.rounds = rounds;
        table = new Table(title, join(List.of("", "CPU, us", "A second", "p50, ms", "p99, ms"), moreHeadings));
    }

    /** Returns a workload's CPU time for a search less a reference's, in units of the bare server's for a request. */
    public static Spread exchanges(Rounds rounds, Workload workload, Workload reference, Workload bare) {
        return rounds.spread(
                round -> (round.of(workload).cpuMicros() - round.of(reference).cpuMicros())
                        / round.of(bare).cpuMicros());
    }

    public void row(String name, Workload workload, String... moreCells) {
        int retries = rounds.rounds().stream()
                .mapToInt(round -> round.of(workload).latencies().retries())
                .sum();
        List<String> cells = List.of(
                retries == 0 ? name : name + " (" + retries + " retries)",
                rounds.spread(workload, Sample::cpuMicros).withRange(1),
                rounds.spread(workload, Sample::perSecond).median(0),
                rounds.spread(workload, Sample::p50Millis).median(3),
                rounds.spread(workload, Sample::p99Millis).median(2));
        table.row(join(cells, moreCells));
    }

    public void print() {
        table.print();
    }

    private static String[] join(List<String> first, String[] more) {
        return Stream.concat(first.stream(), Stream.of(more)).toArray(String[]::new);
    }
}
