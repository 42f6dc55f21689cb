package io.hakes.gateway.route;

import io.hakes.core.app.HakesProperties;
import io.hakes.core.catalog.Catalog;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogListener;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.PeriodicTask;
import io.hakes.core.task.RoundRobinSet;
import io.hakes.core.worker.ClusterServices;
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
 * Keeps the {@link CollectionRouter}'s copy of the catalog and of the heads fresh, at a cost that does not grow with
 * the number of idle collections. A round reads the heads of those that a notification has named, of a few that are in
 * use, and of one of all the others. That sweep is the safety net for a lost notification.
 */
public final class HeadRefresher implements LogListener {
    private static final int CHANGED_AT_ONCE = 256;
    private static final int POLLED_AT_ONCE = 16;

    private final CollectionRouter router;
    private final WriteLog log;
    private final long idleNanos;
    private final PeriodicTask task = new PeriodicTask("directory", PeriodicTask.BEAT, this::refresh);
    private final Disposable.Swap notifications = Disposables.swap();
    private final Set<String> changed = ConcurrentHashMap.newKeySet();
    private final List<Consumer<String>> dropListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<LogHead>> headListeners = new CopyOnWriteArrayList<>();

    /** The monotonic time of the last read or write of each collection that is in use. */
    private final Map<String, Long> usedAt = new ConcurrentHashMap<>();

    private final RoundRobinSet<String> polled = new RoundRobinSet<>();
    private final RoundRobinSet<String> sweep = new RoundRobinSet<>();
    private @Nullable Catalog known;

    /** The ids in that catalog, those of drafts included. */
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

    /** Returns the ids of the collections that have lately been read or written through this gateway. */
    public Set<String> inUse() {
        return Set.copyOf(usedAt.keySet());
    }

    /** Tells the listener the id of each collection that leaves the catalog. It must not block. */
    public void onDrop(Consumer<String> listener) {
        dropListeners.add(listener);
    }

    /**
     * Tells the listener of each head that a round reads, on the thread that also tells of drops. It must not block.
     */
    public void onHeadRead(Consumer<LogHead> listener) {
        headListeners.add(listener);
    }

    /** Tells whether this is the id of a collection or a draft, by the catalog of the last round. */
    public boolean isListed(String id) {
        return listed.contains(id);
    }

    /** Tells whether it has yet to read the heads that are read ahead of their first use. */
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
        Catalog names = router.catalog().blockOptional().orElseThrow();
        if (names != known) {
            match(names);
            known = names;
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
                // A request for a collection whose log cannot be read is told why.
                .flatMap(id -> router.head(id).onErrorComplete(), POLLED_AT_ONCE)
                .toIterable()
                .forEach(head -> headListeners.forEach(listener -> listener.accept(head)));
        if (notified.size() == CHANGED_AT_ONCE) {
            task.wake();
        } else {
            starting = false;
        }
    }

    /** A head is read ahead of its first use where the log can go out of reach, since searches must outlast that. */
    private void match(Catalog names) {
        Set<String> before = listed;
        Set<String> now = new HashSet<>(names.ids());
        listed = now;
        for (String id : now) {
            if (!before.contains(id)) {
                sweep.add(id);
                if (!log.isDeferred(id)) {
                    changed.add(id);
                }
            }
        }
        // One that was created and dropped between two rounds was never in the set.
        Stream.concat(before.stream().filter(id -> !now.contains(id)), names.dropped().stream())
                .forEach(this::forget);
    }

    private void forget(String id) {
        sweep.remove(id);
        usedAt.remove(id);
        router.forget(id);
        dropListeners.forEach(listener -> listener.accept(id));
    }
}
