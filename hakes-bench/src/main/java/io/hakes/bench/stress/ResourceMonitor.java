package io.hakes.bench.stress;

import io.hakes.bench.harness.report.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;

/**
 * Samples every process through a run, and judges each gauge by its {@link Trend}. Times are shares of the run.
 *
 * <p>Live heap takes a forced collection, which would hide native memory and mappings that only a collection frees. So
 * it is read before the early window and after the late one, and no collection is forced in between.
 */
final class ResourceMonitor {
    private static final double WARM = 0.30;
    private static final double EARLY_FROM = 0.34;
    private static final double EARLY_TO = 0.54;
    private static final double LATE_FROM = 0.76;
    private static final double LATE_TO = 0.96;
    private static final Duration PAUSE = Duration.ofSeconds(3);
    /** The lowest reading counts, since a running job holds memory too. */
    private static final int HEAP_READINGS = 4;

    private final List<ProcessProbe> probes;
    private final Path directory;
    private final long start = System.nanoTime();
    private final long nanos;
    private final List<Reading> early = new ArrayList<>();
    private final List<Reading> late = new ArrayList<>();

    private record Reading(ProcessProbe probe, Gauge gauge, long value) {}

    /** The run starts now. Every sample is also written to {@code samples.csv} in the directory. */
    ResourceMonitor(List<ProcessProbe> probes, Duration length, Path directory) {
        this.probes = probes;
        this.directory = directory;
        nanos = length.toNanos();
    }

    /** Returns when the run is over. {@code between} runs after each sample. */
    void run(Runnable between) throws IOException, InterruptedException {
        sample(0, WARM, between);
        early.addAll(heaps(WARM, EARLY_FROM, "early"));
        early.addAll(sample(EARLY_FROM, EARLY_TO, between));
        sample(EARLY_TO, LATE_FROM, between);
        late.addAll(sample(LATE_FROM, LATE_TO, between));
        late.addAll(heaps(LATE_TO, 1, "late"));
    }

    /** Prints the floors and the ceilings. */
    void judge(Checks checks) {
        print("Floor", Trend.Band::floor);
        print("Ceiling", Trend.Band::ceiling);
        for (ProcessProbe probe : probes) {
            for (Gauge gauge : Gauge.values()) {
                trend(probe, gauge)
                        .filter(trend -> !trend.isFlat(gauge.noise()))
                        .ifPresent(trend -> checks.fail(probe.name() + " is not flat in " + gauge.label() + ": floor "
                                + change(gauge, trend, Trend.Band::floor) + ", ceiling "
                                + change(gauge, trend, Trend.Band::ceiling)));
            }
        }
    }

    private List<Reading> sample(double from, double to, Runnable between) throws IOException, InterruptedException {
        List<Reading> readings = new ArrayList<>();
        sleepUntil(from);
        do {
            long next = System.nanoTime() + PAUSE.toNanos();
            for (ProcessProbe probe : probes) {
                readings.addAll(record(probe, probe.read()));
            }
            between.run();
            TimeUnit.NANOSECONDS.sleep(next - System.nanoTime());
        } while (System.nanoTime() - start < to * nanos);
        return readings;
    }

    private List<Reading> heaps(double from, double to, String window) throws IOException, InterruptedException {
        Map<ProcessProbe, Long> least = new HashMap<>();
        for (int i = 0; i < HEAP_READINGS; i++) {
            sleepUntil(from + (to - from) * i / HEAP_READINGS);
            for (ProcessProbe probe :
                    probes.stream().filter(ProcessProbe::isJvm).toList()) {
                least.merge(probe, probe.liveHeap(directory.resolve(probe.name() + "-" + window + ".heap")), Math::min);
            }
        }
        sleepUntil(to);
        List<Reading> readings = new ArrayList<>();
        for (Map.Entry<ProcessProbe, Long> heap : least.entrySet()) {
            readings.addAll(record(heap.getKey(), Map.of(Gauge.HEAP, heap.getValue())));
        }
        return readings;
    }

    private List<Reading> record(ProcessProbe probe, Map<Gauge, Long> gauges) throws IOException {
        long second = Duration.ofNanos(System.nanoTime() - start).toSeconds();
        List<Reading> readings = gauges.entrySet().stream()
                .map(gauge -> new Reading(probe, gauge.getKey(), gauge.getValue()))
                .toList();
        Files.write(
                directory.resolve("samples.csv"),
                readings.stream()
                        .map(reading -> second + "," + probe.name() + "," + reading.gauge() + "," + reading.value())
                        .toList(),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
        return readings;
    }

    private void sleepUntil(double share) throws InterruptedException {
        TimeUnit.NANOSECONDS.sleep(start + (long) (share * nanos) - System.nanoTime());
    }

    /** Returns nothing for a gauge that this kind of process does not have. */
    private Optional<Trend> trend(ProcessProbe probe, Gauge gauge) {
        long[] before = values(early, probe, gauge);
        return before.length == 0 ? Optional.empty() : Optional.of(Trend.of(before, values(late, probe, gauge)));
    }

    private static long[] values(List<Reading> window, ProcessProbe probe, Gauge gauge) {
        return window.stream()
                .filter(reading -> reading.probe().equals(probe) && reading.gauge() == gauge)
                .mapToLong(Reading::value)
                .toArray();
    }

    private void print(String title, ToLongFunction<Trend.Band> edge) {
        Table table = new Table(title + ", early > late", "", probes.stream().map(ProcessProbe::name));
        for (Gauge gauge : Gauge.values()) {
            table.row(
                    gauge.label(),
                    probes.stream()
                            .map(probe -> trend(probe, gauge)
                                    .map(trend -> change(gauge, trend, edge))
                                    .orElse("")));
        }
        table.print();
    }

    private static String change(Gauge gauge, Trend trend, ToLongFunction<Trend.Band> edge) {
        return gauge.show(edge.applyAsLong(trend.early())) + " > " + gauge.show(edge.applyAsLong(trend.late()));
    }
}
