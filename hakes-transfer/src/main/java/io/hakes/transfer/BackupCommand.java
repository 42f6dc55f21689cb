package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code hakes backup}. */
@Command(
        name = "backup",
        description = "Writes a snapshot of a collection to a file that restore reads.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%n",
        footer = {
            "It holds the points as of one write, the settings and the learned parameters.",
            "Searches and writes go on meanwhile.",
            ConnectionOptions.READ_KEY_HELP,
            "",
            "Examples:",
            "  hakes backup docs docs.hakes",
            "  hakes backup docs /backups/docs.hakes --url http://db:8080"
        })
public final class BackupCommand implements Runnable {

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "A name or an alias.")
    String name = "";

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = "It is replaced, if it exists, once the new one is whole.")
    Path file = Path.of("");

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    @Override
    public void run() {
        server.withCollection(name, this::backUp);
    }

    private void backUp(RemoteCollection collection, CommandLine command) {
        Arguments.requireCollection(collection, file, command);
        BackupCheck.Summary summary;
        try (Reporter reporter = new Reporter(command.getErr())) {
            summary = CollectionBackup.save(collection, file, reporter);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw new TransferException(TransferException.of(e).in(file) + ". The file was not written.");
        }
        command.getOut()
                .println("Backed up " + Reporter.count(summary.points(), "point") + " of " + quote(name)
                        + ", as of write " + summary.sequence() + ", to " + file + ".");
    }
}
