package io.hakes.gateway.route;

import io.hakes.core.app.HakesProperties;
import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogListener;
import io.hakes.core.log.WriteLog;
import io.hakes.core.task.PeriodicTask;
import io.hakes.core.task.RoundRobinSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;

/**
 * Refreshes the {@link CollectionRouter}'s cached catalog and heads on one periodic task, at a cost that does not grow
 * with the number of idle collections.
 *
 * <p>Each round reads the heads of the collections that a notification has named, of a few that are in use, and of one
 * more from a slow sweep over all collections. The sweep makes up for lost notifications.
 */
public final class HeadRefresher implements LogListener {
    private static final int CHANGED_AT_ONCE = 256;
    private static final int POLLED_AT_ONCE = 16;

    private final CollectionRouter router;
    private final WriteLog log;
    private final long idleNanos;
    private final PeriodicTask task = new PeriodicTask("directory", PeriodicTask.POLL_INTERVAL, this::refresh);
    private final Disposable.Swap notifications = Disposables.swap();
    private final Set<String> changed = ConcurrentHashMap.newKeySet();
    private final List<Consumer<String>> dropListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<LogHead>> headListeners = new CopyOnWriteArrayList<>();

    /** The monotonic time of the last read or write of each collection that is in use. */
    private final Map<String, Long> usedAt = new ConcurrentHashMap<>();

    private final RoundRobinSet<String> polled = new RoundRobinSet<>();
    private final RoundRobinSet<String> sweep = new RoundRobinSet<>();
    private @Nullable Catalog known;

    /** The ids in the last catalog, including those of collections that are being restored. */
    private volatile Set<String> listed = Set.of();

    private volatile boolean starting = true;

    public HeadRefresher(CollectionRouter router, ClusterServices services, HakesProperties properties) {
        this.router = router;
        log = services.log();
        idleNanos = properties.idleTimeout().toNanos();
    }

    public void start() {
        notifications.update(log.watch(this));
        task.start();
    }

    public void stop() {
        notifications.dispose();
        task.close();
    }

    /** Returns the ids of the collections that have recently been read or written through this gateway. */
    public Set<String> inUse() {
        return Set.copyOf(usedAt.keySet());
    }

    /** Registers a listener for the id of each collection that leaves the catalog. It must not block. */
    public void onDrop(Consumer<String> listener) {
        dropListeners.add(listener);
    }

    /**
     * Registers a listener for each head that a round reads. It runs on the same thread as the drop listeners, and must
     * not block.
     */
    public void onHeadRead(Consumer<LogHead> listener) {
        headListeners.add(listener);
    }

    /** Tells whether the last round's catalog has this id, as a collection or as a restore in progress. */
    public boolean isListed(String id) {
        return listed.contains(id);
    }

    /** Tells whether the heads that are prefetched at startup have yet to be read. */
    public boolean isStarting() {
        return starting;
    }

    @Override
    public void changed(String collection) {
        changed.add(collection);
    }

    @Override
    public void missedChanges() {
        changed.addAll(listed);
    }

    @SuppressWarnings("ReferenceEquality") // An unchanged catalog is the same instance, and comparing costs too much.
    private void refresh() {
        long now = System.nanoTime();
        router.takeUsed().forEach(id -> usedAt.put(id, now));
        usedAt.values().removeIf(at -> now - at > idleNanos);
        Catalog catalog = router.catalog().blockOptional().orElseThrow();
        if (catalog != known) {
            syncWithCatalog(catalog);
            known = catalog;
        }
        polled.replaceWith(usedAt.keySet());
        List<String> notified = changed.stream().limit(CHANGED_AT_ONCE).toList();
        notified.forEach(changed::remove);
        // A log that has not been opened since the start cannot have changed.
        List<String> swept =
                sweep.next(1).stream().filter(id -> !log.isDeferred(id)).toList();
        Flux.fromStream(Stream.of(notified, polled.next(POLLED_AT_ONCE), swept)
                        .flatMap(List::stream)
                        .filter(listed::contains)
                        .distinct())
                // Errors are ignored here: a request for that collection reports them.
                .flatMap(id -> router.head(id).onErrorComplete(), POLLED_AT_ONCE)
                .toIterable()
                .forEach(head -> headListeners.forEach(listener -> listener.accept(head)));
        if (notified.size() == CHANGED_AT_ONCE) {
            task.wake();
        } else {
            starting = false;
        }
    }

    /**
     * Starts tracking new collections, and forgets dropped ones. A new collection's head is prefetched if the log can
     * become unreachable, because searches must keep working when it does.
     */
    private void syncWithCatalog(Catalog catalog) {
        Set<String> before = listed;
        Set<String> now = new HashSet<>(catalog.ids());
        listed = now;
        for (String id : now) {
            if (!before.contains(id)) {
                sweep.add(id);
                if (!log.isDeferred(id)) {
                    changed.add(id);
                }
            }
        }
        // A collection that was created and dropped between two rounds appears only in the dropped list.
        Stream.concat(before.stream().filter(id -> !now.contains(id)), catalog.dropped().stream())
                .forEach(this::forget);
    }

    private void forget(String id) {
        sweep.remove(id);
        usedAt.remove(id);
        router.forget(id);
        log.forget(id);
        dropListeners.forEach(listener -> listener.accept(id));
    }
}
