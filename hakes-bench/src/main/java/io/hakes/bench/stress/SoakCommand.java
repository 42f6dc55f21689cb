package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.report.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ./hakes bench soak}: loads a standalone server and a cluster side by side, with automatic maintenance on. */
@Command(
        name = "soak",
        description = "Overwrites, deletes and searches for a long time, and fails if anything grows or recall falls.")
public final class SoakCommand implements Callable<Integer> {
    /** With a heap that is fixed and resident, the rest of a process's memory is what lies outside it. */
    private static final String[] FIXED_HEAP = {"-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch"};

    @Option(
            names = "--minutes",
            paramLabel = "N",
            description = "How long (default: 30). A much shorter run takes warming up for a leak.")
    int minutes = 30;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (minutes < 1) {
            throw new IllegalArgumentException("--minutes must be at least 1");
        }
        if (!Files.exists(Path.of("/proc/self/maps"))) {
            throw new IllegalStateException("the soak reads /proc, and so needs Linux");
        }
        DataSet set = DataSets.load("wordnet-384");
        Path directory = Files.createTempDirectory("hakes-soak-");
        Report.machine();
        Report.line(
                "%,d points of %s; %d writes and %d searches a second to each, for %d minutes",
                SoakTarget.POINTS,
                set.name(),
                SoakTarget.WRITES_A_SECOND,
                SoakTarget.SEARCHES_A_SECOND + SoakTarget.TEXT_SEARCHES_A_SECOND,
                minutes);
        Report.line("Data, logs and samples.csv are in %s, which a run that passes removes", directory);
        Checks checks = new Checks();
        try (MonitoredServers servers = new MonitoredServers(directory, FIXED_HEAP);
                SoakTarget standalone = new SoakTarget("standalone", servers.standalone(), set, checks);
                SoakTarget cluster = new SoakTarget("cluster", servers.cluster(), set, checks)) {
            standalone.load();
            cluster.load();
            soak(servers, List.of(standalone, cluster), directory, checks);
            servers.checkHealth(checks);
        }
        return checks.conclude(directory);
    }

    private void soak(MonitoredServers servers, List<SoakTarget> subjects, Path directory, Checks checks)
            throws IOException, InterruptedException {
        Duration length = Duration.ofMinutes(minutes);
        Duration cpuBefore = servers.cpu();
        long start = System.nanoTime();
        ResourceMonitor monitor = new ResourceMonitor(servers.probes(), length, directory);
        try (ScheduledExecutorService threads =
                Executors.newScheduledThreadPool(SoakTarget.THREADS * subjects.size())) {
            subjects.forEach(soakTarget -> soakTarget.start(threads));
            monitor.run(() -> subjects.forEach(SoakTarget::recordJobs));
        }
        Report.line(
                "The servers used %.2f of a core",
                (double) servers.cpu().minus(cpuBefore).toNanos() / (System.nanoTime() - start));
        monitor.judge(checks);
        for (SoakTarget subject : subjects) {
            subject.audit(length);
        }
    }
}
