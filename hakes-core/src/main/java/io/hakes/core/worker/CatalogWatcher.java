package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.log.DiskUsage;
import io.hakes.core.task.RoundRobinSet;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a worker's list of collections equal to the catalog, and deletes those that have been dropped. It works only
 * when the catalog has changed. One thread calls {@link #refresh}, and any may ask what it has found.
 */
final class CatalogWatcher {
    /** A collection with this much in its checkpoints is opened at the start, however many others there are. */
    private static final long LARGE_BYTES = 4 << 20;

    private static final int RETRIES_AT_ONCE = 64;

    private final WorkerContext context;
    private final ReplicaRemover remover;
    private final Map<String, TrackedCollection> collections = new ConcurrentHashMap<>();

    /** Those that this worker holds, but that the catalog has neither listed nor dropped. */
    private final Set<String> strays = ConcurrentHashMap.newKeySet();

    private final RoundRobinSet<String> straysToRecheck = new RoundRobinSet<>();

    /** Those that have been dropped, and whose files may still be there. */
    private final RoundRobinSet<TrackedCollection> dropped = new RoundRobinSet<>();

    private volatile @Nullable Catalog known;

    CatalogWatcher(WorkerContext context, ReplicaRemover remover) {
        this.context = context;
        this.remover = remover;
    }

    @Nullable
    TrackedCollection get(String id) {
        return collections.get(id);
    }

    Collection<TrackedCollection> all() {
        return collections.values();
    }

    /** Returns the catalog as it was last read. */
    Optional<Catalog> catalog() {
        return Optional.ofNullable(known);
    }

    /** Returns what shows that the catalog does not belong with this worker's disk, if anything does. */
    Optional<String> problem() {
        return strays.stream()
                .findFirst()
                .map(id -> home(id) + " holds a collection that the catalog has neither listed nor dropped: the catalog"
                        + " has lost data, or belongs to another database");
    }

    /**
     * Reads the catalog, and reports each collection that is new to this worker, and the id of each that has gone.
     * Blocks.
     */
    @SuppressWarnings("ReferenceEquality") // An unchanged catalog is the same instance, and comparing costs too much.
    void refresh(Consumer<TrackedCollection> added, Consumer<String> removed) throws IOException {
        Catalog names = context.services().catalog().read().blockOptional().orElseThrow();
        if (names != known) {
            match(names, added, removed);
            known = names;
        }
        straysToRecheck.next(1).forEach(id -> settleUnlisted(id, names, removed));
    }

    /** Goes on deleting the dropped collections. One that cannot be deleted holds up no other. */
    void deleteDropped() throws IOException {
        IOException failure = null;
        for (TrackedCollection collection : dropped.next(RETRIES_AT_ONCE)) {
            try {
                if (remover.removeAll(collection)) {
                    dropped.remove(collection);
                }
            } catch (IOException e) {
                failure = e;
            }
        }
        if (failure != null) {
            throw failure;
        }
    }

    private void match(Catalog names, Consumer<TrackedCollection> added, Consumer<String> removed) throws IOException {
        boolean starting = known == null;
        Set<String> listed = new HashSet<>(names.ids());
        for (String id : listed) {
            if (!collections.containsKey(id)) {
                TrackedCollection collection = new TrackedCollection(id);
                collection.awaited = starting
                        && !(context.services().log().isDeferred(id) && DiskUsage.isBelow(home(id), LARGE_BYTES));
                collections.put(id, collection);
                added.accept(collection);
            }
        }
        if (starting) {
            for (Path directory : DurableFiles.list(context.assignment().directory())) {
                String id = directory.getFileName().toString();
                if (!listed.contains(id) && Files.isDirectory(directory) && !id.equals("lost+found")) {
                    collections.putIfAbsent(id, new TrackedCollection(id));
                }
            }
        }
        for (String id : collections.keySet()) {
            if (!listed.contains(id)) {
                settleUnlisted(id, names, removed);
            } else if (strays.remove(id)) {
                straysToRecheck.remove(id);
                added.accept(requireNonNull(collections.get(id)));
            }
        }
    }

    /** A stray that is still open is left to its follower, which finds out what has become of its log. */
    private void settleUnlisted(String id, Catalog names, Consumer<String> removed) {
        TrackedCollection collection = requireNonNull(collections.get(id));
        if (context.services().isDropped(id, names)) {
            dropped.add(collection);
        } else if (!collection.slots.isEmpty() || Files.exists(home(id))) {
            strays.add(id);
            straysToRecheck.add(id);
            return;
        }
        collections.remove(id);
        removed.accept(id);
        strays.remove(id);
        straysToRecheck.remove(id);
    }

    boolean isStray(String id) {
        return strays.contains(id);
    }

    private Path home(String id) {
        return context.assignment().directory().resolve(id);
    }
}
