package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.rest.Uploader;
import io.hakes.transfer.row.PointMapper;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hakes import}. */
@Command(
        name = "import",
        description = "Loads vectors from a file into a collection, which it creates if it is absent.",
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
            "  hakes import docs embeddings.npy --ids ids.txt --metric dot",
            "  hakes import shop items.csv.gz --id sku --text title --url http://db:8080"
        })
public final class ImportCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "A name or an alias.")
    String name = "";

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = ".npy, .fvecs, HDF5, Parquet, JSON Lines or CSV, gzipped or not.")
    Path file = Path.of("");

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
        server.withCollection(name, this::importInto);
    }

    private void importInto(RemoteCollection collection, CommandLine command) {
        Arguments.requireInOrder(name, file, command);
        long rows = load(collection, command.getErr());
        Long count = collection.describe().count();
        command.getOut()
                .println("Imported " + Reporter.count(rows, "row") + " into " + quote(name)
                        + (count == null ? "." : ", which now has " + Reporter.count(count, "point") + "."));
    }

    private long load(RemoteCollection collection, PrintWriter err) {
        try (Reporter reporter = new Reporter(err);
                Uploader uploader = new Uploader(collection)) {
            Importer importer =
                    new Importer(collection, metric == null ? null : LowerCaseName.of(metric), uploader, reporter);
            try (Input input = new Input(file, reporter);
                    RowSource rows = options.open(input)) {
                importer.run(rows, new PointMapper(options.choices(), options.idPrefix, rows.isSparse(), reporter));
                return uploader.written();
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                throw new TransferException(TransferException.of(e).in(file) + ". Imported "
                        + Reporter.count(uploader.written(), "row") + "; it is safe to run again.");
            }
        }
    }
}
