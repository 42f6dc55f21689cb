package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code hakes restore}. */
@Command(
        name = "restore",
        description = "Makes a new collection of a backup, without training again.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%n",
        footer = {
            "The collection appears when it is whole, so it is safe to run again.",
            ConnectionOptions.KEY_HELP,
            "",
            "Examples:",
            "  hakes restore docs docs.hakes",
            "  hakes restore docs docs.hakes --policy ivf --refine-shards 4 --url http://db:8080"
        })
public final class RestoreCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "A name that is not in use.")
    String name = "";

    @Parameters(index = "1", paramLabel = "FILE", description = "What backup wrote, gzipped or not.")
    Path file = Path.of("");

    @Mixin
    ShardingOptions sharding = new ShardingOptions();

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    @Override
    public void run() {
        server.withCollection(name, this::restore);
    }

    private void restore(RemoteCollection collection, CommandLine command) {
        Arguments.requireInOrder(name, file, command);
        if (collection.exists()) {
            throw new TransferException(
                    quote(name) + " exists, and a restore overwrites nothing; drop it, or restore under another name");
        }
        command.getOut().println(CollectionBackup.restore(collection, file, sharding, command.getErr()));
    }
}
