package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.client.HakesCollection;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Output;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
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
    private static final int TRIES = 3;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "A name or an alias.")
    String name = "";

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = "It is replaced, if it exists, once the new one is whole.")
    Path file = Path.of("");

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    /** The server's stream ended early, as it does if a snapshot is lost. Failures of the file are not this. */
    private static final class BrokenOff extends IOException {
        private static final long serialVersionUID = 1;

        BrokenOff() {
            super("the server broke off; its log has the cause");
        }
    }

    @Override
    public void run() {
        server.withCollection(name, this::backUp);
    }

    private void backUp(RemoteCollection collection, CommandLine command) {
        Arguments.requireCollection(collection, file, command);
        BackupCheck.Summary summary;
        try (Reporter reporter = new Reporter(command.getErr())) {
            summary = persist(collection, reporter);
        }
        command.getOut()
                .println("Backed up " + Reporter.count(summary.points(), "point") + " of " + quote(name)
                        + ", as of write " + summary.sequence() + ", to " + file + ".");
    }

    private BackupCheck.Summary persist(RemoteCollection collection, Reporter reporter) {
        for (int tries = 1; ; tries++) {
            try (Output output = new Output(file)) {
                BackupCheck.Summary summary;
                try (InputStream in = collection.call(HakesCollection::openBackup);
                        OutputStream out = output.stream()) {
                    summary = BackupCheck.run(new BufferedInputStream(copying(in, out)), "Backing up", reporter);
                }
                output.commit();
                return summary;
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                if (!(e instanceof BrokenOff) || tries == TRIES) {
                    throw new TransferException(TransferException.of(e).in(file) + ". The file was not written.");
                }
                reporter.note("The server broke off; starting again.");
            }
        }
    }

    /** For a buffered reader, which reads only whole arrays. */
    private static InputStream copying(InputStream source, OutputStream copy) {
        return new FilterInputStream(source) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count;
                try {
                    count = super.read(bytes, offset, length);
                } catch (IOException _) {
                    throw new BrokenOff();
                }
                copy.write(bytes, offset, Math.max(0, count));
                return count;
            }
        };
    }
}
