package io.hakes.bench.stress;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.stress.LoadResult.Outcome;
import java.time.Duration;

/**
 * Sends one kind of request at five times the rate that a server can serve, and measures the server before and after.
 *
 * @param capacity requests served a second, in a closed loop
 * @param before an open loop at half that rate
 * @param flood an open loop at five times that rate
 * @param after an open loop at half that rate, starting at the flood's last response
 * @param capacityAfter the capacity, measured again
 */
record OverloadTrial(double capacity, LoadResult before, LoadResult flood, LoadResult after, double capacityAfter) {
    private static final int TIMES = 5;
    private static final int CLIENTS = 48;
    private static final int LEAST_ROUNDS = 8;
    private static final int MOST_ROUNDS = 16;
    private static final Duration ROUND = Duration.ofMillis(1500);
    private static final Duration CALM = Duration.ofSeconds(3);
    private static final Duration LENGTH = Duration.ofSeconds(30);
    private static final int SLOWEST_MILLIS = 10_000;

    static OverloadTrial of(RequestSender clients) {
        double capacity = capacity(clients);
        return new OverloadTrial(
                capacity,
                clients.openLoop(capacity / 2, CALM),
                clients.openLoop(TIMES * capacity, LENGTH),
                clients.openLoop(capacity / 2, CALM),
                capacity(clients));
    }

    void print() {
        Report.line("  It serves %,.0f a second, and %,.0f afterwards", capacity, capacityAfter);
        Table table = new Table(
                "Requests a second, and latency in ms",
                "",
                "Offered",
                "Times the capacity",
                "Served",
                "429s",
                "p50",
                "p99",
                "Max",
                "p99 of the 429s");
        addRow(table, "Before", before);
        addRow(table, "Flood", flood);
        addRow(table, "After", after);
        table.print();
        Report.line("  The flood's last answer came %,.0f ms after its end", flood.backlogMillis());
    }

    void judge(String name, Checks checks) {
        checks.require(
                flood.offeredPerSecond() >= 0.98 * TIMES * capacity, name + ": the flood fell short of its rate");
        checks.require(flood.with(Outcome.SHED).findAny().isPresent(), name + ": nothing was shed");
        checks.require(flood.servedPerSecond() >= capacity / 2, name + ": the flood took away over half the capacity");
        checks.require(
                flood.millis(Outcome.SERVED, 1) <= SLOWEST_MILLIS,
                name + ": a request that was admitted took over " + SLOWEST_MILLIS + " ms");
        checks.require(after.with(Outcome.SHED).findAny().isEmpty(), name + ": it still shed after the flood");
        checks.require(
                after.medianServerMillis() <= 2 * before.medianServerMillis(),
                name + ": the median latency is over twice what it was");
        checks.require(capacityAfter >= 0.8 * capacity, name + ": the capacity is below 80% of what it was");
    }

    /** Returns the best of several rounds. Two in a row that gain little mean that the JIT compiler has finished. */
    private static double capacity(RequestSender clients) {
        double best = 0;
        for (int round = 0, level = 0; round < LEAST_ROUNDS || (round < MOST_ROUNDS && level < 2); round++) {
            double rate = clients.closedLoop(CLIENTS, ROUND).servedPerSecond();
            level = rate >= 1.03 * best ? 0 : level + 1;
            best = Math.max(best, rate);
        }
        return best;
    }

    private void addRow(Table table, String label, LoadResult result) {
        long shed = result.with(Outcome.SHED).count();
        table.row(
                label,
                format(result.offeredPerSecond(), 0),
                format(result.offeredPerSecond() / capacity, 2),
                format(result.servedPerSecond(), 0),
                String.valueOf(shed),
                format(result.millis(Outcome.SERVED, 0.5), 1),
                format(result.millis(Outcome.SERVED, 0.99), 1),
                format(result.millis(Outcome.SERVED, 1), 1),
                shed == 0 ? "" : format(result.millis(Outcome.SHED, 0.99), 0));
    }
}
