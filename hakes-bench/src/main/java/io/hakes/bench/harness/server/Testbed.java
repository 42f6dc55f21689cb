package io.hakes.bench.harness.server;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Protocol;
import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.WarmUp;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Report;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.UUID;
import org.springframework.util.FileSystemUtils;

/**
 * One run of a benchmark with server processes. It owns the run's data, its folders, and everything that must be closed
 * at the end. Data that is slow to build is kept in a folder named for the set and its size. A server runs on a scratch
 * copy, so that neither a job nor a newer file format can change the kept data.
 */
public final class Testbed implements AutoCloseable {
    private static final String SCRATCH = "scratch-";

    private final TestbedOptions options;
    private final Corpus corpus;
    private final Path root;
    private final Path directory;
    private final Path scratch;
    private final String key = UUID.randomUUID().toString();
    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    private int scratchFolders;

    /** Makes a file or a folder. */
    public interface Builder {
        void build(Path target) throws IOException;
    }

    /** Loads the data set, of which this share is held out, and prints what is measured on which machine. */
    public Testbed(TestbedOptions options, double heldOutShare) throws IOException {
        options.validate();
        this.options = options;
        corpus = Corpus.of(DataSets.load(options.set), options.points, heldOutShare);
        // Not Files.createTempDirectory, whose folders a server that runs as another user could not enter.
        root = options.data == null
                ? Path.of(System.getProperty("java.io.tmpdir"), "hakes-bench-" + UUID.randomUUID())
                : options.data.toAbsolutePath();
        directory = root.resolve(set().name() + "-" + set().base().length);
        deleteAbandonedScratch(Files.createDirectories(directory));
        scratch = Files.createDirectories(
                directory.resolve(SCRATCH + ProcessHandle.current().pid()));
        Report.machine();
        Report.dataSet(set());
    }

    public TestbedOptions options() {
        return options;
    }

    public Corpus corpus() {
        return corpus;
    }

    public DataSet set() {
        return corpus.set();
    }

    /** The API key of every server in this run. */
    public String key() {
        return key;
    }

    /** Returns a path among the kept data, which may not exist yet. */
    public Path path(String name) {
        return directory.resolve(name);
    }

    public Path log(String name) {
        return directory.resolve("logs").resolve(name + ".log");
    }

    /** Returns a kept file or folder, and builds it if it is missing. It gets its name only once it is complete. */
    public Path kept(String name, Builder builder) throws IOException {
        Path kept = path(name);
        if (!Files.exists(kept)) {
            long start = System.nanoTime();
            Path partial = scratch();
            builder.build(partial);
            Files.move(partial, kept);
            Report.line("Built %s in %.0f s", kept, (System.nanoTime() - start) / 1e9);
        }
        return kept;
    }

    /** Returns an unused path, which is deleted at the end of the run. */
    public Path scratch() {
        return scratch.resolve(String.valueOf(scratchFolders++));
    }

    public Path scratchCopy(Path folder) throws IOException {
        Path copy = scratch();
        FileSystemUtils.copyRecursively(folder.toRealPath(), copy);
        return copy;
    }

    /** Closes the resource at the end of the run. Resources are closed in reverse order. */
    public <T extends AutoCloseable> T own(T resource) {
        resources.push(resource);
        return resource;
    }

    public RequestEncoder requests(CollectionClient collection) {
        return new RequestEncoder(this, collection.name());
    }

    /** Returns the recall that a collection reaches for the searches that {@link RequestEncoder} makes. */
    public double recall(CollectionClient collection) {
        return corpus.recall(SearchResults.rowsOf(
                collection.searchInBatches(requests(collection).searchBodies(), 100)));
    }

    public LoadGenerator generator(int port, Protocol protocol, int connections) throws IOException {
        return own(new LoadGenerator(port, protocol, connections));
    }

    /** Warms the workloads up, and then measures them in as many rounds as the options say. */
    public Rounds measure(Collection<Workload> workloads) throws IOException {
        WarmUp.run(workloads, options.warmUp());
        Report.line("Each figure is the median of %d rounds, with its range in brackets", options.rounds());
        return Rounds.run(workloads, options.rounds(), options.runLength());
    }

    @Override
    public void close() throws IOException {
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (Exception e) {
                Report.line("Could not clean up: %s", e);
            }
        }
        FileSystemUtils.deleteRecursively(options.data == null ? root : scratch);
    }

    /** A run that was interrupted leaves its copies behind, in a folder that is named for its process. */
    private static void deleteAbandonedScratch(Path directory) throws IOException {
        try (DirectoryStream<Path> folders = Files.newDirectoryStream(directory, SCRATCH + "[0-9]*")) {
            for (Path folder : folders) {
                long pid = Long.parseLong(folder.getFileName().toString().substring(SCRATCH.length()));
                if (pid == ProcessHandle.current().pid()
                        || ProcessHandle.of(pid).isEmpty()) {
                    FileSystemUtils.deleteRecursively(folder);
                }
            }
        }
    }
}
