package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNull;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.rest.Uploader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hakes import}. */
@Command(
        name = "import",
        description = "Loads vectors from files into a collection, which it creates if it is absent.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%n",
        footer = {
            "Columns are found by their usual names, and the others become metadata.",
            "A later row replaces an earlier one with its id, so it is safe to run again.",
            ConnectionOptions.KEY_HELP,
            "",
            "Examples:",
            "  hakes import docs embeddings.parquet",
            "  hakes import docs parts/ --dry-run",
            "  hakes import notes texts.jsonl --embedder local",
            "  hakes import notes notes.csv --tenant-column customer",
            "  hakes import docs embeddings.npy --ids ids.txt --metric dot",
            "  hakes import shop items.csv.gz --id sku --text title --url http://db:8080"
        })
public final class ImportCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "A name or an alias.")
    String name = "";

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = ".npy, .npz, .fvecs, HDF5, Parquet, Arrow, JSON or CSV, gzipped or not; or a folder.")
    Path file = Path.of("");

    @Parameters(index = "2..*", paramLabel = "MORE", description = "More files or folders, whose rows follow.")
    List<Path> more = new ArrayList<>();

    @Option(names = "--dry-run", description = "Shows the first points and checks the rest, without a server.")
    boolean dryRun;

    @CommandLine.Spec
    CommandLine.Model.@Nullable CommandSpec spec;

    @Option(
            names = "--metric",
            paramLabel = "METRIC",
            converter = MetricName.class,
            description = "Of a new collection: cosine, dot or l2 (default: what an HDF5 file names, or cosine).")
    @Nullable
    Metric metric;

    @Mixin
    FileOptions options = new FileOptions();

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    enum Metric {
        COSINE,
        DOT,
        L2
    }

    /** Reads {@code --metric}. */
    static final class MetricName extends LowerCaseName<Metric> {
        MetricName() {
            super(Metric.class);
        }
    }

    @Override
    public void run() {
        CommandLine command = requireNonNull(spec).commandLine();
        Arguments.requireInOrder(name, file, command);
        if (options.embedder != null && options.vector != null) {
            throw new CommandLine.ParameterException(command, "--embedder makes the vectors, so --vector has no use");
        }
        if (options.tenant != null && options.tenantColumn != null) {
            throw new CommandLine.ParameterException(command, "give either --tenant or --tenant-column");
        }
        if (dryRun) {
            preview(command);
        } else {
            server.withCollection(name, this::importInto);
        }
    }

    private List<Path> paths() {
        return Stream.concat(Stream.of(file), more.stream()).toList();
    }

    private void preview(CommandLine command) {
        try (Reporter reporter = new Reporter(command.getErr())) {
            options.read(paths(), reporter, new DryRun(command.getOut(), reporter)::run);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw new TransferException(FileOptions.explain(e, paths()) + ". Nothing was written.");
        }
    }

    private void importInto(RemoteCollection collection, CommandLine command) {
        long rows = load(collection, command.getErr());
        Long count = collection.describe().count();
        command.getOut()
                .println("Imported " + Reporter.count(rows, "row") + " into " + quote(name)
                        + (count == null ? "." : ", which now has " + Reporter.count(count, "point") + "."));
    }

    private long load(RemoteCollection collection, PrintWriter err) {
        try (Reporter reporter = new Reporter(err);
                Uploader uploader = new Uploader(collection)) {
            Importer importer = new Importer(
                    collection, metric == null ? null : LowerCaseName.of(metric), options.embedder, uploader, reporter);
            try {
                options.read(paths(), reporter, importer::run);
                return uploader.written();
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                throw new TransferException(FileOptions.explain(e, paths()) + ". Imported "
                        + Reporter.count(uploader.written(), "row") + "; it is safe to run again.");
            }
        }
    }
}
