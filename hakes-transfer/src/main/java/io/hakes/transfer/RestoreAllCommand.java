package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.client.CollectionPage;
import io.hakes.client.HakesClient;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.Connection;
import io.hakes.transfer.rest.ConnectionOptions;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.row.Layout;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hakes restore-all}. */
@Command(
        name = "restore-all",
        description = "Makes the collections, aliases and keys that backup-all wrote.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%n",
        footer = {
            "It overwrites nothing. After a failure, --skip-existing goes on with the rest.",
            ConnectionOptions.KEY_HELP,
            "",
            "Example:",
            "  hakes restore-all /backups/2030-01-31 --url http://db:8080"
        })
public final class RestoreAllCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "FOLDER", description = "What backup-all wrote.")
    Path folder = Path.of("");

    @Option(
            names = "--skip-existing",
            description = "Leaves a collection or alias as it is if its name is in use, and does not stop.")
    boolean skipExisting;

    @Option(names = "--without-keys", description = "Leaves the backup's keys out.")
    boolean withoutKeys;

    @Mixin
    ShardingOptions sharding = new ShardingOptions();

    @Mixin
    ConnectionOptions server = new ConnectionOptions();

    @Override
    public void run() {
        server.withServer(this::restore);
    }

    private void restore(Connection connection, CommandLine command) {
        ServerManifest manifest = ServerManifest.read(folder);
        boolean withKeys = !withoutKeys && manifest.keyCount() > 0;
        if (withKeys && !connection.call(HakesClient::currentKey).managesKeys()) {
            throw new TransferException("the backup has " + Reporter.count(manifest.keyCount(), "key")
                    + ", which only a server with an API key takes, and only with that key; or give --without-keys");
        }
        Map<String, String> collections = new TreeMap<>(manifest.collections());
        Map<String, String> aliases = new TreeMap<>(manifest.aliases());
        List<String> taken = namesInUse(connection).stream()
                .filter(name -> collections.containsKey(name) || aliases.containsKey(name))
                .toList();
        if (!taken.isEmpty() && !skipExisting) {
            throw new TransferException("the server already has " + Layout.list(taken)
                    + ", and a restore overwrites nothing; drop them, or give --skip-existing");
        }
        for (String name : taken) {
            collections.remove(name);
            aliases.remove(name);
            command.getErr().println("Leaving " + quote(name) + " as it is.");
        }
        long keys;
        try {
            collections.forEach((name, file) -> command.getErr()
                    .println(CollectionBackup.restore(
                            new RemoteCollection(connection, name), folder.resolve(file), sharding, command.getErr())));
            aliases.forEach((alias, target) -> connection.run(client -> client.putAlias(alias, target)));
            // Last, so that no application gets in and finds half of its data.
            keys = withKeys ? connection.call(client -> client.restoreKeys(String.valueOf(manifest.keys()))) : 0;
        } catch (TransferException e) {
            throw new TransferException(e.problem() + ". To go on with the rest, run it again with --skip-existing.");
        }
        command.getOut()
                .println("Restored " + ServerManifest.describe(collections.size(), aliases.size(), keys) + " from "
                        + folder + ".");
    }

    private static Set<String> namesInUse(Connection connection) {
        CollectionPage listing = connection.call(HakesClient::allCollections);
        Set<String> names = new TreeSet<>(connection.call(HakesClient::aliases).keySet());
        listing.collections().forEach(collection -> names.add(collection.name()));
        names.addAll(listing.unavailable().keySet());
        return names;
    }
}
