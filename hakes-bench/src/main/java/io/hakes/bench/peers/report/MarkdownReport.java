package io.hakes.bench.peers.report;

import static io.hakes.bench.harness.report.Table.cell;

import io.hakes.bench.harness.report.Table;
import io.hakes.bench.peers.input.MappedPoints.Shape;
import io.hakes.bench.peers.measure.EngineDriver.Built;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.report.PeerResults.Entry;
import io.hakes.bench.peers.report.PeerResults.Level;
import java.util.List;
import java.util.Locale;

/** A run's figures, as Markdown. */
public final class MarkdownReport {
    private MarkdownReport() {}

    public static String markdown(PeerResults results) {
        Shape shape = results.shape();
        var text = new StringBuilder(cell(
                "%s: %,d points of %d dimensions, %s, %,d test queries.%n%s, %s pages.%n"
                        + "A compute-only loop runs %.2f times as fast on all cores as on one.%n",
                results.set(),
                shape.base(),
                shape.dimension(),
                shape.metric().name().toLowerCase(Locale.ROOT),
                shape.queries(),
                results.machine(),
                results.hugePages() ? "huge" : "small",
                results.computeScaling()));
        PeerResults.LEVELS.forEach(level -> text.append(searches(results, level)));
        text.append(builds(results)).append(writes(results)).append(RatioTable.table(results));
        results.leftOut().forEach((peer, why) -> text.append(cell("%n%s is left out: %s%n", peer, why)));
        return text.toString();
    }

    private static Table searches(PeerResults results, double recall) {
        var table = new Table(
                "At recall " + recall,
                "Engine",
                "QPS, 1 thread",
                "p50 us",
                "p99 us",
                "QPS, " + results.cores() + " threads",
                "Scaling",
                "Setting");
        for (Entry entry : results.entries()) {
            entry.at(recall)
                    .ifPresentOrElse(
                            level -> table.row(
                                    entry.peer(),
                                    cell("%,.0f", level.oneThread().perSecond()),
                                    cell("%,.0f", level.oneThread().p50Micros()),
                                    cell("%,.0f", level.oneThread().p99Micros()),
                                    cell("%,.0f", level.allCores().perSecond()),
                                    cell(
                                            "%.2f",
                                            level.allCores().perSecond()
                                                    / level.oneThread().perSecond()),
                                    level.built().build() + "; " + level.setting()),
                            () -> table.row(entry.peer(), "not reached"));
        }
        return table;
    }

    private static Table builds(PeerResults results) {
        var table = new Table(
                "The build that served the highest recall",
                "Engine",
                "Seconds",
                "CPU seconds",
                "Memory, MB",
                "Of which idle JVM",
                "The rest / raw vectors");
        for (Entry entry : results.entries()) {
            for (Level level : entry.levels().reversed().stream().limit(1).toList()) {
                Built built = level.built();
                table.row(
                        entry.peer(),
                        cell("%.1f%s", built.cost().seconds(), built.cost().cached() ? " (cached)" : ""),
                        cell("%.1f", built.cost().cpuSeconds()),
                        cell("%,.0f", built.bytes() / 1e6),
                        cell("%,.0f", built.idleBytes() / 1e6),
                        cell(
                                "%.2f",
                                (double) (built.bytes() - built.idleBytes())
                                        / results.shape().baseBytes()));
            }
        }
        return table;
    }

    private static Table writes(PeerResults results) {
        var table = new Table(
                "Operations a second on all cores (and search p99 in us), by the share of inserts",
                "Engine",
                "0%",
                "20%",
                "50%",
                "100%",
                "Inserted",
                "Recall before",
                "Recall after");
        for (Entry entry : results.entries()) {
            if (entry.writes() instanceof PeerResults.Writes writes) {
                table.row(
                        entry.peer(),
                        load(writes.readOnly().allCores()),
                        load(writes.fifth()),
                        load(writes.half()),
                        cell("%,.0f", Timing.median(writes.inserts()).perSecond()),
                        cell("%,d", writes.inserted()),
                        cell("%.4f", writes.readOnly().recall()),
                        cell("%.4f", writes.recallAfter()));
            }
        }
        return table;
    }

    private static String load(List<Timing> rounds) {
        Timing median = Timing.median(rounds);
        return cell("%,.0f (%,.0f)", median.perSecond(), median.p99Micros());
    }
}
