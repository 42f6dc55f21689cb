package io.hakes.core.worker;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the replicas of dropped collections and removed streams out of service, and deletes or rescues their
 * directories. The tracker's thread calls it, and each replica is closed and removed on the pool for checkpoints.
 */
final class ReplicaRemover {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaRemover.class);

    private final WorkerContext context;
    private final ReplicaCache cache;

    /** The directories that are being emptied. */
    private final Set<Path> underWay = ConcurrentHashMap.newKeySet();

    /** The directories whose removal has failed, so that each is logged once. */
    private final Set<Path> failing = ConcurrentHashMap.newKeySet();

    ReplicaRemover(WorkerContext context, ReplicaCache cache) {
        this.context = context;
        this.cache = cache;
    }

    boolean isRemoving(String collection, StreamId stream) {
        return underWay.contains(context.directory(collection, stream));
    }

    /**
     * Removes the streams that the collection has retired, and those whose creation the log has lost. Returns whether
     * none is left.
     */
    boolean removeUnlisted(TrackedCollection collection, CollectionState state) throws IOException {
        boolean noneRetired = remove(collection, state::hasRetired, false);
        // Only a refine shard is rescued, since the filter stage can be rebuilt from the shards.
        return remove(collection, state::predates, context.assignment().role() == Role.REFINE) && noneRetired;
    }

    /** Removes all of a dropped collection. Returns whether nothing is left. */
    boolean removeAll(TrackedCollection collection) throws IOException {
        if (!remove(collection, _ -> true, false)) {
            return false;
        }
        Files.deleteIfExists(context.assignment().directory().resolve(collection.id));
        return true;
    }

    private boolean remove(TrackedCollection collection, Predicate<String> streams, boolean rescue) throws IOException {
        Path collectionDirectory = context.assignment().directory().resolve(collection.id);
        List<String> names = Stream.concat(
                        collection.handles.stream().map(handle -> handle.stream.name()),
                        DurableFiles.list(collectionDirectory).stream()
                                .map(path -> path.getFileName().toString()))
                .filter(streams)
                .distinct()
                .toList();
        for (String name : names) {
            Path directory = collectionDirectory.resolve(name);
            if (underWay.add(directory)) {
                CompletableFuture<Optional<OpenReplica>> retired = collection
                        .remove(name)
                        .map(cache::retire)
                        .orElseGet(() -> CompletableFuture.completedFuture(Optional.empty()));
                // Chained instead of awaited, so that no thread is held up if the cache is still closing the replica.
                var _ = retired.thenAcceptAsync(
                        open -> dispose(collection.id, open, directory, rescue), context.threads().saving);
            }
        }
        // A replica that is still being opened may yet create its directory.
        return names.isEmpty() && underWay.stream().noneMatch(directory -> directory.startsWith(collectionDirectory));
    }

    /**
     * Closes a replica, and deletes or rescues its directory. A shard whose creation the log has lost is rescued, since
     * it may have the only copy of points that were moved to it.
     */
    private void dispose(String collection, Optional<OpenReplica> retired, Path directory, boolean rescue) {
        try {
            if (retired.orElse(null) instanceof OpenReplica replica) {
                try {
                    if (rescue) {
                        replica.rescue();
                    }
                } finally {
                    replica.close(
                            ErrorCode.STALE.because(replica.replica.stream().label() + " has been retired"));
                }
            }
            if (rescue && Files.exists(directory)) {
                ReplicaRescue.move(
                        directory,
                        context.assignment().rescueDirectory().resolve(collection, "unlisted-" + UUID.randomUUID()));
            } else {
                DurableFiles.deleteTree(directory);
            }
            failing.remove(directory);
        } catch (IOException | RuntimeException e) {
            if (failing.add(directory)) {
                LOG.warn("{} cannot be removed for now: {}", directory, HakesException.describe(e));
            }
        } finally {
            underWay.remove(directory);
        }
    }
}
