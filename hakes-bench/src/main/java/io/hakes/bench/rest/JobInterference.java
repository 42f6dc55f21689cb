package io.hakes.bench.rest;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.harness.load.Latencies;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.TestbedOptions;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The latency of searches that arrive at a quarter of the full rate, with and without a job on the same server. */
final class JobInterference {
    private static final double SHARE_OF_FULL_LOAD = 0.25;

    private static final Map<String, ?> TRAIN = Map.of("type", "train");
    private static final Map<String, ?> BUILD = Map.of("type", "build", "train", false);
    /**
     * Each job runs twice, since the first of its kind in a process also makes work for the JIT compiler. The builds
     * come last, because they leave an index that is not tuned, whose searches are more expensive.
     */
    private static final List<Map<String, ?>> JOBS = List.of(TRAIN, TRAIN, BUILD, BUILD);

    private JobInterference() {}

    static void measure(String name, Server server, Duration jobLimit) throws IOException {
        TestbedOptions options = server.testbed().options();
        CollectionClient collection = server.collection(TrainedCollection.NAME);
        List<byte[]> searches = server.testbed().requests(collection).searches();
        LoadGenerator generator = server.generator(Server.FULL_LOAD);
        Workload full = Workload.closedLoop(generator, server.processes(), searches, 1);
        Report.line("%n%s, finding the full rate", name);
        double rate = SHARE_OF_FULL_LOAD
                * server.testbed()
                        .measure(List.of(full))
                        .spread(full, Sample::perSecond)
                        .median();
        Table table = new Table(
                name + ", with " + format(rate, 0) + " searches arriving each second",
                "Job",
                "Seconds",
                "Idle p50, ms",
                "Idle p99, ms",
                "Busy p50, ms",
                "Busy p99, ms");
        Iterator<byte[]> requests = Workload.cycle(searches);
        for (Map<String, ?> request : JOBS) {
            long idleEnd = System.nanoTime() + options.runLength().toNanos() * options.rounds();
            Latencies idle = generator.openLoop(requests, rate, () -> System.nanoTime() - idleEnd > 0);
            CompletableFuture<Boolean> job = CompletableFuture.supplyAsync(
                    () -> collection.runJob(request, jobLimit), Thread::startVirtualThread);
            Latencies busy = generator.openLoop(requests, rate, job::isDone);
            table.row(
                    String.valueOf(request.get("type")),
                    format(busy.count() / rate, 0) + (job.join() ? "" : ", then cancelled"),
                    format(idle.percentileMillis(50), 2),
                    format(idle.percentileMillis(99), 2),
                    format(busy.percentileMillis(50), 2),
                    format(busy.percentileMillis(99), 2));
        }
        table.print();
    }
}
