package io.hakes.bench.storage;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.BlendedNeighbours;
import io.hakes.bench.data.BlendedPoints;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.WarmUp;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.Corpus;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.ResultTable;
import io.hakes.bench.harness.server.SearchResults;
import io.hakes.bench.harness.server.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The recall and the speed of searches in the large collection, for real queries that no job has seen. */
final class LargeSearches {
    /** Each search brings vectors back into the cache, so only this many follow an eviction. */
    private static final int COLD_SEARCHES = 32;

    private static final int COLD_CONNECTIONS = 16;

    /** Some pages are always read again at once, but above this share the eviction has failed. */
    private static final double MOST_RESIDENT = 0.01;

    private static final Duration COLD_WARM_UP = Duration.ofSeconds(15);

    private final Corpus corpus;

    LargeSearches(BlendedPoints points, int queries) {
        DataSet set = points.set();
        float[][] asked = Arrays.copyOf(set.queries(), queries);
        long start = System.nanoTime();
        int[][] neighbours = BlendedNeighbours.find(points, asked, Corpus.K);
        Report.line("Found the true neighbours of %d queries in %.0f s", queries, (System.nanoTime() - start) / 1e9);
        corpus = new Corpus(
                new DataSet(set.name(), set.metric(), set.base(), asked, List.of(), List.of(), neighbours),
                new float[0][]);
    }

    /** Prints the recall at the level of the run and at two others, and returns the first. */
    double printRecall(Server server) throws IOException {
        CollectionClient collection = server.collection(LargeCollection.NAME);
        Table table = new Table("Recall10@10", "Asked for", "Measured", "A fixed tuning that would do");
        double asked = server.testbed().options().recall();
        double result = Double.NaN;
        for (double level : DoubleStream.of(asked, 0.95, 0.995).distinct().toArray()) {
            JsonNode tuning =
                    search(collection, corpus.set().queries()[0], level).at("/explanation/tuning");
            if (level == asked || tuning.isObject()) {
                double recall = recall(collection, level);
                result = level == asked ? recall : result;
                table.row(format(level, 3), format(recall, 4), tuning.isObject() ? tuning.toString() : "Exact search");
            } else {
                table.row(format(level, 3), "Not measured", "Exact search");
            }
        }
        table.print();
        return result;
    }

    /** Returns the recall at the level of the run. */
    double recall(Server server) throws IOException {
        return recall(
                server.collection(LargeCollection.NAME),
                server.testbed().options().recall());
    }

    void printWarmSpeed(Server server) throws IOException {
        Workload single = server.closedLoop(1, requests(server), 1);
        Workload full = server.closedLoop(Server.FULL_LOAD, requests(server), 1);
        ResultTable results = new ResultTable(
                server.testbed().measure(List.of(single, full)), "A search, with its vectors in the page cache");
        results.row("1 connection", single);
        results.row(Server.FULL_LOAD + " connections", full);
        results.print();
    }

    void printColdSpeed(Server server, PageCache vectors) throws IOException {
        WarmUp.run(List.of(server.closedLoop(COLD_CONNECTIONS, requests(server), 1)), COLD_WARM_UP);
        vectors.evict(server.process());
        double resident = vectors.residentShare();
        if (resident > MOST_RESIDENT) {
            Report.line(
                    "Searches from the disk are left out, since %.0f%% of the vectors stayed in the page cache."
                            + " Evicting mapped files needs CAP_SYS_NICE, and a file system that is not in memory.",
                    100 * resident);
            return;
        }
        Iterator<byte[]> requests = Workload.cycle(requests(server));
        ColdSearches single = new ColdSearches(server, vectors, server.generator(1), requests);
        ColdSearches many = new ColdSearches(server, vectors, server.generator(COLD_CONNECTIONS), requests);
        ResultTable results = new ResultTable(
                Rounds.run(List.of(single, many), server.testbed().options().rounds(), Duration.ofMinutes(10)),
                "A search among the first " + COLD_SEARCHES + " after the vectors were evicted from the page cache",
                "Read from disk, MB");
        results.row("1 connection", single, single.medianMegabytesRead());
        results.row(COLD_CONNECTIONS + " connections", many, many.medianMegabytesRead());
        results.print();
    }

    private List<byte[]> requests(Server server) {
        return Stream.of(corpus.set().queries())
                .map(new RequestEncoder(server.testbed(), LargeCollection.NAME)::search)
                .toList();
    }

    private double recall(CollectionClient collection, double level) throws IOException {
        return corpus.recall(query -> SearchResults.rowsOf(search(collection, query, level)));
    }

    private static JsonNode search(CollectionClient collection, float[] query, double level) {
        return collection.post(
                "/search", Map.of("vector", RestClient.base64(query), "k", Corpus.K, "recall", level, "explain", true));
    }

    /** In each run it evicts the vectors, and then times a fixed number of searches. */
    private static final class ColdSearches implements Workload {
        private final Server server;
        private final PageCache vectors;
        private final LoadGenerator generator;
        private final Iterator<byte[]> requests;
        private final List<Double> megabytesRead = new ArrayList<>();

        ColdSearches(Server server, PageCache vectors, LoadGenerator generator, Iterator<byte[]> requests) {
            this.server = server;
            this.vectors = vectors;
            this.generator = generator;
            this.requests = requests;
        }

        @Override
        public Sample run(Duration limit) throws IOException {
            List<byte[]> searches =
                    Stream.generate(requests::next).limit(COLD_SEARCHES).toList();
            generator.connect();
            vectors.evict(server.process());
            long read = ProcessStats.bytesRead(server.process());
            Sample sample =
                    Sample.measure(server.processes(), 1, () -> generator.closedLoop(searches.iterator(), limit));
            megabytesRead.add((ProcessStats.bytesRead(server.process()) - read) / 1e6 / sample.operations());

            return sample;
        }

        String medianMegabytesRead() {
            return Spread.of(megabytesRead.stream().mapToDouble(Double::doubleValue))
                    .median(1);
        }
    }
}
