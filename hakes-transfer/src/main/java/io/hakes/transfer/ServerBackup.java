package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.client.CollectionInfo;
import io.hakes.client.CollectionPage;
import io.hakes.client.HakesClient;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.Connection;
import io.hakes.transfer.rest.Refusal;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.rest.Unavailable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Fills a folder with the backup of a whole server. For one thread and one use. */
final class ServerBackup {
    /** How long a failed replica gets to recover, before its collection is left out. */
    private static final Duration RECOVERY_TIMEOUT = Duration.ofSeconds(3);

    private final Connection connection;
    private final Connection briefRetries;
    private final Path folder;
    private final Reporter reporter;
    private final Map<String, String> files = new TreeMap<>();
    private final Set<String> lowerCaseFiles = new HashSet<>();
    private final Set<String> unreadable = new TreeSet<>();

    ServerBackup(Connection connection, Path folder, Reporter reporter) {
        this.connection = connection;
        briefRetries = connection.retryingAtMost(RECOVERY_TIMEOUT);
        this.folder = folder;
        this.reporter = reporter;
    }

    ServerManifest write(CollectionPage listing, boolean withKeys) throws IOException {
        String createdAt = Instant.now().toString();
        listing.unavailable().forEach(this::leaveOut);
        for (CollectionInfo collection : listing.collections()) {
            save(collection.name());
        }
        // An alias may have been switched meanwhile, to a collection that is newer than the listing.
        Map<String, String> aliases = new TreeMap<>(connection.call(HakesClient::aliases));
        for (String target : aliases.values()) {
            if (!files.containsKey(target) && !unreadable.contains(target)) {
                save(target);
            }
        }
        // A collection may have been dropped meanwhile, and its name given to an alias.
        for (String name : aliases.keySet()) {
            if (files.remove(name) instanceof String file) {
                Files.delete(folder.resolve(file));
            }
        }
        aliases.values().retainAll(files.keySet());
        JsonNode keys =
                withKeys ? JsonMapper.shared().readTree(connection.<String>call(HakesClient::backupKeys)) : null;
        ServerManifest manifest = new ServerManifest(createdAt, files, aliases, keys);
        manifest.write(folder);
        return manifest;
    }

    /** Returns the collections that {@link #write} left out because the server cannot read them. */
    List<String> unreadable() {
        return List.copyOf(unreadable);
    }

    private void save(String name) throws IOException {
        String file = fileName(name);
        try {
            long points = download(name, folder.resolve(file)).points();
            files.put(name, file);
            reporter.note("Backed up " + Reporter.count(points, "point") + " of " + quote(name) + ".");
        } catch (IOException | TransferException e) {
            if (e instanceof Unavailable unavailable && unavailable.isReplicaFailure()) {
                leaveOut(name, unavailable.detail());
                return;
            }
            if (!(e instanceof Refusal refusal && refusal.code().equals("collection_not_found"))) {
                throw TransferException.of(e).at("collection " + quote(name));
            }
            reporter.note("Leaving out " + quote(name) + ", which has been dropped meanwhile.");
        }
    }

    /** Waits for a server that is busy or restarting, but only briefly for a replica that has failed. */
    private BackupCheck.Summary download(String name, Path file) throws IOException {
        try {
            return CollectionBackup.save(new RemoteCollection(briefRetries, name), file, reporter);
        } catch (Unavailable e) {
            if (e.isReplicaFailure() || briefRetries.equals(connection)) {
                throw e;
            }
            return CollectionBackup.save(new RemoteCollection(connection, name), file, reporter);
        }
    }

    private void leaveOut(String name, String cause) {
        unreadable.add(name);
        reporter.note("Leaving out " + quote(name) + ": " + TransferException.printable(cause));
    }

    /** Some file systems take "Docs" and "docs" for one name. */
    private String fileName(String collection) {
        String file = collection + ".hakes";
        for (int copy = 2; !lowerCaseFiles.add(file.toLowerCase(Locale.ROOT)); copy++) {
            file = collection + "~" + copy + ".hakes";
        }
        if (!ServerManifest.BACKUP_FILE.matcher(file).matches()) {
            throw new TransferException("the server lists " + quote(collection) + ", which is not a collection's name");
        }
        return file;
    }
}
