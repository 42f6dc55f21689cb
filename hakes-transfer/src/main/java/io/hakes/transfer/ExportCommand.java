package io.hakes.transfer;

import io.hakes.client.CollectionInfo;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.text.IdList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hakes export}. */
@Command(
        name = "export",
        description = "Writes a collection's points to a file that import reads back.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%n",
        footer = {
            "JSON Lines and Parquet hold whole points, which import --keep-nesting reads back.",
            "x.npy holds the vectors alone, and x.ids.json beside it their ids.",
            ConnectionOptions.READ_KEY_HELP,
            "",
            "Examples:",
            "  hakes export docs docs.jsonl.gz",
            "  hakes export docs docs.npy --url http://db:8080"
        })
public final class ExportCommand implements Runnable {
    private static final Pattern WRITABLE = Pattern.compile("(?is).*\\.(npy|parquet|(jsonl|ndjson)(\\.gz)?)");

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "A name or an alias.")
    String name = "";

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = "Ends in .jsonl, .jsonl.gz, .parquet or .npy. It is replaced if it exists.")
    Path file = Path.of("");

    @Option(
            names = "--tenant",
            paramLabel = "NAME",
            converter = TenantName.class,
            description = "Only this tenant's points (default: all, with a column of tenants).")
    @Nullable
    String tenant;

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    @Override
    public void run() {
        server.withCollection(name, this::export);
    }

    private void export(RemoteCollection collection, CommandLine command) {
        String lowerCase = file.toString().toLowerCase(Locale.ROOT);
        boolean array = lowerCase.endsWith(".npy");
        if (!WRITABLE.matcher(file.toString()).matches()) {
            if (WRITABLE.matcher(name).matches()) {
                throw Arguments.swapped(name, file, command);
            }
            throw new CommandLine.ParameterException(command, "FILE must end in .jsonl, .jsonl.gz, .parquet or .npy");
        }
        CollectionInfo description = collection.describe();
        long count;
        try (Reporter reporter = new Reporter(command.getErr())) {
            Exporter exporter = new Exporter(collection, description, tenant, reporter);
            count = array
                    ? exporter.toNpy(file)
                    : lowerCase.endsWith(".parquet")
                            ? exporter.toParquet(file)
                            : exporter.toJsonLines(file, lowerCase.endsWith(".gz"));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw new TransferException(TransferException.of(e).in(file) + ". The file was not written.");
        }
        if (count == 0 && tenant != null) {
            command.getErr().println("Warning: the tenant has no points. Is its name spelt right?");
        }
        command.getOut()
                .println("Exported " + Reporter.count(count, "point") + " (" + RemoteCollection.shape(description)
                        + ") to " + file + (array ? " and " + IdList.beside(file) : "") + ".");
    }
}
