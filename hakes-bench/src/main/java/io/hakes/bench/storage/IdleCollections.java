package io.hakes.bench.storage;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/** What many small collections cost a standalone server while it is idle, and when it restarts. */
final class IdleCollections {
    private IdleCollections() {}

    static void run(Testbed testbed, ServerLauncher launcher, StorageOptions options) throws IOException {
        int count = options.collections;
        Report.line(
                "%n%,d collections of %d points on a standalone server with a heap of %s",
                count, SmallCollections.POINTS, options.collectionsHeap);
        Table table = new Table("An idle server", "", "Threads", "CPU, % of a core", "Live heap, MB");
        Path data = testbed.scratch();
        Server server = launcher.standalone(data);
        server.printProcesses("collections");
        watch(table, "Empty", server, options.idle());
        new SmallCollections(server).create(0, count);
        watch(table, "After the load", server, options.idle());

        Restarts restarts =
                new Restarts(launcher, data, new SmallCollections(server).search(count / 2), options.restarts);
        server = restarts.measure("After kill -9", server, Server::kill);
        watch(table, "After a restart", server, options.idle());
        new SmallCollections(server).verify(count);
        watch(table, "After a search of each", server, options.idle());
        table.print();

        server = restarts.measure("After a clean stop", server, Server::stop);
        new SmallCollections(server).verify(count);
        server.kill();
    }

    private static void watch(Table table, String name, Server server, Duration period) throws IOException {
        IdleCpu.settle(server);
        double cpu = IdleCpu.percentOfCore(server, period);
        ProcessHandle process = server.process();
        long threads = ProcessStats.threads(process);

        double heap = ProcessStats.liveHeap(process, server.testbed().log("collections-heap")) / 1e6;
        Report.line("%s: %d threads, %.2f%% of a core, %.1f MB of live heap", name, threads, cpu, heap);
        table.row(name, String.valueOf(threads), format(cpu, 2), format(heap, 1));
    }
}
