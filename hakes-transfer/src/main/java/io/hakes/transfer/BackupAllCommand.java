package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNull;

import io.hakes.client.Access;
import io.hakes.client.CollectionPage;
import io.hakes.client.CurrentKey;
import io.hakes.client.HakesClient;
import io.hakes.index.file.DurableFiles;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.Connection;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.Refusal;
import io.hakes.transfer.row.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hakes backup-all}. */
@Command(
        name = "backup-all",
        description = "Writes every collection, the aliases and the keys to a folder.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%n",
        footer = {
            "Each collection is a snapshot of its own. Searches and writes go on meanwhile.",
            ConnectionOptions.KEY_HELP,
            "",
            "Example:",
            "  hakes backup-all /backups/2030-01-31 --url http://db:8080"
        })
public final class BackupAllCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "FOLDER", description = "A new folder, which appears once it is whole.")
    Path folder = Path.of("");

    @Option(names = "--without-keys", description = "Leaves the keys out, so that the read key is enough.")
    boolean withoutKeys;

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    @Override
    public void run() {
        server.withServer(this::backUp);
    }

    private void backUp(Connection connection, CommandLine command) {
        if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
            throw new TransferException(folder + " exists, and a backup overwrites nothing; name a new folder");
        }
        boolean withKeys = includesKeys(connection);
        CollectionPage listing = connection.call(HakesClient::allCollections);
        ServerManifest manifest;
        List<String> unreadable;
        try (Reporter reporter = new Reporter(command.getErr())) {
            Path parent = requireNonNull(folder.toAbsolutePath().getParent());
            DurableFiles.createDirectories(parent);
            // Only its owner can read a temporary folder, which suits one that holds all the data.
            Path partial = Files.createTempDirectory(parent, folder.getFileName() + ".partial");
            try {
                ServerBackup backup = new ServerBackup(connection, partial, reporter);
                manifest = backup.write(listing, withKeys);
                unreadable = backup.unreadable();
                DurableFiles.rename(partial, folder);
            } finally {
                DurableFiles.deleteTree(partial);
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw new TransferException(TransferException.of(e).in(folder) + ". The folder was not written.");
        }
        command.getOut()
                .println("Backed up "
                        + ServerManifest.describe(
                                manifest.collections().size(),
                                manifest.aliases().size(),
                                manifest.keyCount())
                        + " to " + folder + ".");
        if (!unreadable.isEmpty()) {
            throw new TransferException("the backup lacks " + Layout.list(unreadable)
                    + ", which the server cannot read; hakes status has the cause. Salvage, restore or drop what is"
                    + " damaged, as \"Damaged files\" in docs/operations.md describes");
        }
    }

    /** Refuses a key that would give only a part of the server, since that part would pass for the whole. */
    private boolean includesKeys(Connection connection) {
        CurrentKey key;
        try {
            key = connection.call(HakesClient::currentKey);
        } catch (Refusal refusal) {
            // A server of the first release, which has only the keys of its settings.
            if (refusal.code().equals("not_found")) {
                return false;
            }
            throw refusal;
        }
        if (key.collections() != null || key.tenant() != null) {
            throw new TransferException("the key " + quote(key.name())
                    + " is limited to a part of the server; set HAKES_API_KEY to one that is not");
        }
        // On a server with no key every caller is an administrator, and nobody manages keys.
        boolean keyless = key.access() == Access.ADMIN && key.requestsPerSecond() == null;
        if (!withoutKeys && !key.managesKeys() && !keyless) {
            throw new TransferException("the key " + quote(key.name())
                    + " cannot read the other keys; set HAKES_API_KEY to the key that has full access,"
                    + " or give --without-keys");
        }
        return !withoutKeys && key.managesKeys();
    }
}
