package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.disk.DiskUsage;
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
 * Keeps a worker's list of collections in step with the catalog, and deletes the data of dropped collections. It
 * compares the two only when the catalog has changed. {@link CollectionTracker} owns it and calls {@link #refresh} on
 * its thread; any thread may read the results.
 */
final class CatalogWatcher {
    /** A collection whose checkpoints are this large is opened at startup, however many others there are. */
    private static final long LARGE_BYTES = 4 << 20;

    private static final int RETRIES_AT_ONCE = 64;

    private final WorkerContext context;
    private final ReplicaRemover remover;
    private final Map<String, TrackedCollection> collections = new ConcurrentHashMap<>();

    /** The strays: collections that this worker has data for, but that the catalog neither lists nor has dropped. */
    private final Set<String> strays = ConcurrentHashMap.newKeySet();

    private final RoundRobinSet<String> straysToRecheck = new RoundRobinSet<>();

    /** The collections that have been dropped, and whose files may still be there. */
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

    /** Returns a message if there is a stray, which shows that the catalog does not match this worker's disk. */
    Optional<String> problem() {
        return strays.stream()
                .findFirst()
                .map(id -> directoryOf(id)
                        + " holds a collection that the catalog has neither listed nor dropped: the catalog"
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
            reconcile(names, added, removed);
            known = names;
        }
        straysToRecheck.next(1).forEach(id -> handleUnlisted(id, names, removed));
    }

    /** Continues deleting the dropped collections. A failure with one does not stop the others. */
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

    private void reconcile(Catalog names, Consumer<TrackedCollection> added, Consumer<String> removed)
            throws IOException {
        boolean starting = known == null;
        Set<String> listed = new HashSet<>(names.ids());
        for (String id : listed) {
            if (!collections.containsKey(id)) {
                TrackedCollection collection = new TrackedCollection(id);
                collection.awaited = starting
                        && !(context.services().log().isDeferred(id)
                                && DiskUsage.isBelow(directoryOf(id), LARGE_BYTES));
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
                handleUnlisted(id, names, removed);
            } else if (strays.remove(id)) {
                straysToRecheck.remove(id);
                added.accept(requireNonNull(collections.get(id)));
            }
        }
    }

    /**
     * Handles a collection that the catalog does not list: deletes it if it was dropped, and otherwise marks it as a
     * stray if it has data here. A stray that is open stays open, and its follower finds out what has become of its
     * log.
     */
    private void handleUnlisted(String id, Catalog names, Consumer<String> removed) {
        TrackedCollection collection = requireNonNull(collections.get(id));
        if (context.services().isDropped(id, names)) {
            dropped.add(collection);
        } else if (!collection.handles.isEmpty() || Files.exists(directoryOf(id))) {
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

    private Path directoryOf(String id) {
        return context.assignment().directory().resolve(id);
    }
}
