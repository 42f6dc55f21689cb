package io.hakes.bench.peers;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.peers.input.PreparedInput;
import io.hakes.bench.peers.input.VectorSource;
import io.hakes.bench.peers.report.MarkdownReport;
import io.hakes.bench.peers.report.PeerResults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ./hakes bench peers}, which is also what {@code ./hakes bench} does. */
@Command(
        name = "peers",
        description = "Compares the index with FAISS, hnswlib, JVector and Lucene. This is the default.",
        footer = {"", "Example:", "  ./hakes bench peers wordnet-384 --points 10000 --only hakes,lucene"})
public final class PeersCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "SET",
            arity = "0..1",
            description = "A set's name, an .fvecs file or an ann-benchmarks HDF5 file. Default: wordnet-768.")
    private String set = "wordnet-768";

    @Option(names = "--metric", paramLabel = "METRIC", description = "cosine, dot or l2. Needed for .fvecs.")
    private @Nullable String metric;

    @Option(
            names = "--queries",
            paramLabel = "FILE",
            description = "Test queries, as .fvecs. Default: the set's own, or else points held out of it.")
    private @Nullable Path queries;

    @Option(names = "--points", paramLabel = "N", description = "Takes only this many of the set's points.")
    private int points = Integer.MAX_VALUE;

    @Option(names = "--build-only", description = "Puts the peers' indexes in the cache, and measures nothing.")
    private boolean buildOnly;

    @Mixin
    private PeerOptions options = new PeerOptions();

    @Override
    public Integer call() throws IOException {
        options.check();
        Files.createDirectories(options.out);
        PreparedInput input = PreparedInput.of(VectorSource.read(set, metric, queries), points);
        Report.machine();
        try (var comparison = new PeerComparison(input, options)) {
            if (buildOnly) {
                return comparison.buildOnly() ? ExitCode.OK : ExitCode.SOFTWARE;
            }
            PeerResults results = comparison.run();
            results.write(options.out);
            Report.line("%n%s%nResults and plots are in %s", MarkdownReport.markdown(results), options.out);
            return results.entries().isEmpty() ? ExitCode.SOFTWARE : ExitCode.OK;
        }
    }
}
