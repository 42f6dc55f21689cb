package io.hakes.bench.storage;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.BlendedPoints;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.DataDirectory;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;

/**
 * One very large collection on a standalone server: its load, its jobs, its searches and its restarts. The data is too
 * large to copy, so the server runs on the kept folder itself. A finished stage leaves its figures in a file there, and
 * a rerun prints those and goes on with the next stage.
 */
final class LargeCollection {
    static final String NAME = "large";

    private static final Duration QUIET = Duration.ofSeconds(2);

    private final Testbed testbed;
    private final ServerLauncher launcher;
    private final StorageOptions options;
    private final BlendedPoints points;
    private final Path folder;

    /** Does the work of a stage, and returns its figures as text. */
    private interface Stage {
        String run() throws IOException;
    }

    LargeCollection(Testbed testbed, ServerLauncher launcher, StorageOptions options) {
        if (options.jobQueries > testbed.corpus().heldOut().length) {
            throw new IllegalArgumentException("--job-queries is more than the "
                    + testbed.corpus().heldOut().length + " points that are held out of this set");
        }
        this.testbed = testbed;
        this.launcher = launcher;
        this.options = options;
        points = new BlendedPoints(testbed.set(), options.largePoints);
        folder = testbed.path("large-" + points.size() + "-" + launcher.name());
    }

    void run() throws IOException {
        Report.line("%n%,d points on a standalone server with a heap of %s", points.size(), options.largeHeap);
        if (!Files.exists(figures("load"))) {
            // A load that went on from where it had stopped would not give true figures.
            FileSystemUtils.deleteRecursively(folder);
        }
        Path data = Files.createDirectories(folder).resolve("data");
        Server server = launcher.standalone(data);
        server.printProcesses(NAME);
        prepare(server);
        if (!testbed.options().buildOnly()) {
            server = measure(server, data);
        }
        server.stop();
    }

    private void prepare(Server server) throws IOException {
        CollectionClient collection = server.collection(NAME);
        stage("load", () -> load(server, collection));

        stage("build", () -> timed(server, "The build", () -> collection.runJob("build")));
        List<String> queries = Arrays.stream(testbed.corpus().heldOut())
                .limit(options.jobQueries)
                .map(RestClient::base64)
                .toList();
        stage(
                "train",
                () -> timed(
                        server,
                        "Training and tuning on " + queries.size() + " real queries",
                        () -> collection.runJob(Map.of("type", "train", "queries", queries))));
        stage("checkpoint", () -> timed(server, "A checkpoint job", () -> collection.runJob("checkpoint")));
    }

    private Server measure(Server first, Path data) throws IOException {
        LargeSearches searches = new LargeSearches(points, options.testQueries);
        ProcessStats.awaitQuiet(first.process(), QUIET);
        double recall = searches.printRecall(first);
        Report.line(
                "%,.0f MB in checkpoints, %,.0f MB of live heap, %,.0f MB of anonymous memory in all; index: %s",
                DataDirectory.checkpointBytes(data) / 1e6,
                ProcessStats.liveHeap(first.process(), testbed.log("large-heap")) / 1e6,
                ProcessStats.anonymousBytes(first.process()) / 1e6,
                first.collection(NAME).describe().get("index"));
        searches.printWarmSpeed(first);
        ProcessStats.awaitQuiet(first.process(), QUIET);
        byte[] search = new RequestEncoder(testbed, NAME).search(testbed.set().queries()[0]);
        Server server =
                new Restarts(launcher, data, search, options.restarts).measure("After kill -9", first, Server::kill);
        new StreamedLoad(server, server.collection(NAME)).requireCount(points.size());
        Report.line("Recall is %.4f after the restarts, and was %.4f before", searches.recall(server), recall);
        // This comes last, since it empties the cache. The files are verified after a start, which would fill it again.
        ProcessStats.awaitQuiet(server.process(), QUIET);
        searches.printColdSpeed(server, new PageCache(DataDirectory.vectors(data)));
        return server;
    }

    private String load(Server server, CollectionClient collection) throws IOException {
        collection.create(testbed.set(), CollectionClient.NO_MAINTENANCE);
        StreamedLoad load = new StreamedLoad(server, collection);
        Table table = new Table(
                "One point in each tenth of the load", "Tenth", "Bytes written", "CPU, us", "A second", "Retries");
        int tenth = points.size() / 10;
        double[] bytes = new double[10];
        double seconds = 0;
        long written = ProcessStats.bytesWritten(server.process());
        for (int part = 0; part < bytes.length; part++) {
            Sample sample = load.upsert(IntStream.range(part * tenth, (part + 1) * tenth), points::vector);
            long before = written;
            written = ProcessStats.bytesWritten(server.process());
            bytes[part] = (double) (written - before) / tenth;
            seconds += sample.seconds();
            Report.line("Tenth %d took %.0f s, and wrote %,.0f bytes a point", part + 1, sample.seconds(), bytes[part]);
            table.row(
                    String.valueOf(part + 1),
                    format(bytes[part], 0),
                    format(sample.cpuMicros(), 1),
                    format(sample.perSecond(), 0),
                    String.valueOf(sample.latencies().retries()));
        }
        load.requireCount(points.size());
        return table + "\nThe load took " + format(seconds, 0) + " s. The last tenth wrote "
                + format(bytes[9] / bytes[1], 3) + " times as much as the second.";
    }

    private static String timed(Server server, String name, Runnable work) throws IOException {
        long written = ProcessStats.bytesWritten(server.process());
        long start = System.nanoTime();
        work.run();
        return name + " took " + format((System.nanoTime() - start) / 1e9, 0) + " s, and wrote "
                + format((ProcessStats.bytesWritten(server.process()) - written) / 1e6, 0) + " MB";
    }

    private void stage(String name, Stage stage) throws IOException {
        Path file = figures(name);
        if (Files.exists(file)) {
            Report.line("%s (from an earlier run)", Files.readString(file));
        } else {
            Files.writeString(file, stage.run());
            Report.line("%s", Files.readString(file));
        }
    }

    private Path figures(String stage) {
        return folder.resolve(stage + ".txt");
    }
}
