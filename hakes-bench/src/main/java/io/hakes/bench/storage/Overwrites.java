package io.hakes.bench.storage;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.BlendedPoints;
import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.DataDirectory;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * How much of a large collection with an index is written again when a hundredth of its points are overwritten. The
 * kernel counts a process's writes as one sum. So the same points are first overwritten on a server that makes no
 * checkpoint, which gives the log's part of that sum.
 */
final class Overwrites {
    private static final String NAME = "overwritten";
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    /** Several timed checkpoints must pass without a write before the server counts as finished. */
    private static final Duration QUIET = INTERVAL.multipliedBy(4);

    private final Testbed testbed;
    private final ServerLauncher launcher;
    private final int size;
    private final int changed;

    /** The first {@link #size} are loaded, and the rest are the new vectors. */
    private final BlendedPoints points;

    Overwrites(Testbed testbed, ServerLauncher launcher, int size) {
        this.testbed = testbed;
        this.launcher = launcher;
        this.size = size;
        changed = size / 100;
        points = new BlendedPoints(testbed.set(), 2 * size);
    }

    void run() throws IOException {
        Report.line("%nOverwriting %,d of %,d points", changed, size);
        Path kept = testbed.kept("overwrite-" + size + "-" + launcher.name(), this::build);
        if (testbed.options().buildOnly()) {
            return;
        }
        long stored = DataDirectory.checkpointBytes(kept);
        Table table = new Table(
                "Bytes written, as a percentage of the collection's " + format(stored / 1e6, 0) + " MB",
                "The points are",
                "To the log",
                "Beyond the log",
                "Then by a checkpoint job");
        int[] scattered = new Random(1).ints(0, size).distinct().limit(changed).toArray();
        measure(table, "Scattered", kept, scattered);
        measure(
                table,
                "Contiguous",
                kept,
                IntStream.range(size / 2, size / 2 + changed).toArray());
        table.print();
    }

    private void build(Path data) throws IOException {
        Server server = launcher.standalone(data);
        CollectionClient collection = server.collection(NAME);
        collection.create(testbed.set(), CollectionClient.NO_MAINTENANCE);
        new StreamedLoad(server, collection).upsert(IntStream.range(0, size), points::vector);
        collection.runJob("build");
        collection.runJob("checkpoint");
        server.stop();
    }

    private void measure(Table table, String name, Path kept, int[] rows) throws IOException {
        Path data = testbed.scratchCopy(kept);
        Server server = launcher.withProperties(
                        "--hakes.checkpoint.interval=1d", "--hakes.checkpoint.size=100GB", "--hakes.log-limit=200GB")
                .standalone(data);
        long log = overwrite(server, rows, INTERVAL.dividedBy(2));
        server.kill();
        FileSystemUtils.deleteRecursively(data);

        data = testbed.scratchCopy(kept);
        server = launcher.withProperties("--hakes.checkpoint.interval=" + INTERVAL.toSeconds() + "s")
                .standalone(data);
        long timed = overwrite(server, rows, QUIET) - log;
        // Without this check, a server that had not made its checkpoint yet would look the best.
        if (timed < (long) changed * testbed.set().dimension() * Float.BYTES * 9 / 10) {
            throw new IOException("only " + timed + " bytes were written beyond the log, so no checkpoint was made");
        }
        long before = ProcessStats.bytesWritten(server.process());
        server.collection(NAME).runJob("checkpoint");
        ProcessStats.awaitQuiet(server.process(), INTERVAL);
        long job = ProcessStats.bytesWritten(server.process()) - before;
        verify(server, rows);
        server.kill();
        FileSystemUtils.deleteRecursively(data);

        Report.line(
                "%s: %.1f MB to the log, %.1f MB beyond it, then %.1f MB by a checkpoint job",
                name, log / 1e6, timed / 1e6, job / 1e6);
        double percent = 100.0 / DataDirectory.checkpointBytes(kept);
        table.row(name, format(percent * log, 2), format(percent * timed, 2), format(percent * job, 2));
    }

    /** Returns the bytes that the server writes from the first upsert until it has been quiet for this long. */
    private long overwrite(Server server, int[] rows, Duration quiet) throws IOException {
        StreamedLoad load = new StreamedLoad(server, server.collection(NAME));
        load.requireCount(size);
        ProcessStats.awaitQuiet(server.process(), INTERVAL);
        long before = ProcessStats.bytesWritten(server.process());
        load.upsert(IntStream.of(rows), this::newVector);
        ProcessStats.awaitQuiet(server.process(), quiet);
        return ProcessStats.bytesWritten(server.process()) - before;
    }

    private void verify(Server server, int[] rows) throws IOException {
        CollectionClient collection = server.collection(NAME);
        new StreamedLoad(server, collection).requireCount(size);
        for (int row : List.of(rows[0], rows[rows.length - 1])) {
            JsonNode vector =
                    collection.post("/points/get", Map.of("ids", List.of(row))).at("/points/0/vector");
            if (!Arrays.equals(JsonMapper.shared().treeToValue(vector, float[].class), newVector(row))) {
                throw new IOException("point " + row + " does not have its new vector");
            }
        }
    }

    private float[] newVector(int row) {
        return points.vector(size + row);
    }
}
