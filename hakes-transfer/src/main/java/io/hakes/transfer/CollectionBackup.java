package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.client.CollectionInfo;
import io.hakes.client.HakesCollection;
import io.hakes.client.RestoreSpec;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Output;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.RemoteCollection;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** Moves one collection's backup between a server and a file, and verifies its checksums on the way. */
final class CollectionBackup {
    private static final int TRIES = 3;

    private CollectionBackup() {}

    /** The server's stream ended early, as it does if a snapshot is lost. Failures of the file are not this. */
    private static final class BrokenOff extends IOException {
        private static final long serialVersionUID = 1;

        BrokenOff() {
            super("the server broke off; its log has the cause");
        }
    }

    /** Writes the file, which appears only once it is whole. */
    static BackupCheck.Summary save(RemoteCollection collection, Path file, Reporter reporter) throws IOException {
        for (int tries = 1; ; tries++) {
            try (Output output = new Output(file)) {
                BackupCheck.Summary summary;
                try (InputStream in = collection.call(HakesCollection::openBackup);
                        OutputStream out = output.stream()) {
                    summary = BackupCheck.run(new BufferedInputStream(copying(in, out)), "Backing up", reporter);
                }
                output.commit();
                return summary;
            } catch (BrokenOff e) {
                if (tries == TRIES) {
                    throw e;
                }
                reporter.note("The server broke off; starting again.");
            }
        }
    }

    /** Makes the collection of the file, and returns a sentence that says so. A failure names the file. */
    static String restore(RemoteCollection collection, Path file, ShardingOptions sharding, PrintWriter err) {
        try (Reporter reporter = new Reporter(err);
                Input input = new Input(file, reporter)) {
            // The server checks too, but damage near the end would show only after all the rest had been loaded.
            long points;
            try (InputStream backup = input.open("Checking")) {
                points = BackupCheck.run(backup, "", Reporter.silent()).points();
            }
            RestoreSpec spec = RestoreSpec.from(() -> {
                try {
                    return input.open("Restoring");
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            CollectionInfo restored = collection.call(absent -> absent.restore(sharding.applyTo(spec)));
            return "Restored " + Reporter.count(points, "point") + " (" + RemoteCollection.shape(restored) + ") into "
                    + quote(collection.name()) + ".";
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw new TransferException(TransferException.of(e).in(file));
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
