package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogListener;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.task.PeriodicTask;
import io.hakes.core.task.RoundRobinSet;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Signal;

/**
 * Tracks the collections' logs for one worker. It creates a {@link ReplicaHandle} for each stream that is assigned to
 * the worker, and wakes the replicas whose position differs from their log's head. Each poll reads the heads of:
 *
 * <ul>
 *   <li>the collections that a notification or a call has named;
 *   <li>a few of those in use, since there is no notification when a log loses its tail, and a few that need a retry;
 *   <li>one of all the others. This sweep is the safety net for a lost notification.
 * </ul>
 *
 * <p>So a poll costs the same however many idle collections there are. Polls run on the tracker's own thread; other
 * threads only deliver notifications and look up replicas.
 */
final class CollectionTracker implements LogListener {
    private static final Logger LOG = LoggerFactory.getLogger(CollectionTracker.class);
    private static final int CHANGED_AT_ONCE = 256;
    private static final int POLLED_AT_ONCE = 16;
    private static final long VERIFICATION_PAUSE_NANOS = Duration.ofSeconds(5).toNanos();

    private final WorkerContext context;
    private final ReplicaCache cache;
    private final ReplicaRemover remover;
    private final CatalogWatcher catalog;
    private final PeriodicTask task = new PeriodicTask("collections", PeriodicTask.POLL_INTERVAL, this::poll);

    /** The collections whose heads are to be read, each with whether it is known to have been written to. */
    private final Map<String, Boolean> changed = new ConcurrentHashMap<>();

    private final Set<String> called = ConcurrentHashMap.newKeySet();

    /** The collections that readiness waits for, and whose heads have not been read yet. */
    private final Set<String> starting = ConcurrentHashMap.newKeySet();

    /** Why some collections have no replica here, by id. */
    private final Map<String, String> unreadable = new ConcurrentHashMap<>();

    private final RoundRobinSet<String> inUse = new RoundRobinSet<>();
    private final RoundRobinSet<String> retries = new RoundRobinSet<>();
    private final RoundRobinSet<String> sweep = new RoundRobinSet<>();
    private final RoundRobinSet<String> verification = new RoundRobinSet<>();

    /** Completes at the end of the next poll to begin. */
    private final AtomicReference<CompletableFuture<Void>> nextPoll = new AtomicReference<>(new CompletableFuture<>());

    private long verifiedAt = System.nanoTime();

    CollectionTracker(WorkerContext context, ReplicaCache cache) {
        this.context = context;
        this.cache = cache;
        remover = new ReplicaRemover(context, cache);
        catalog = new CatalogWatcher(context, remover);
    }

    void start() {
        task.start();
    }

    void close() {
        task.close();
    }

    CatalogWatcher catalog() {
        return catalog;
    }

    /** Tells whether it has yet to find out which replicas must catch up before the worker is ready. */
    boolean isStarting() {
        return catalog.catalog().isEmpty() || !starting.isEmpty();
    }

    /** Returns why each collection whose log cannot be read has no replica here, by id. */
    Map<String, String> unreadable() {
        return unreadable;
    }

    @Nullable
    ReplicaHandle handle(CallTarget target) {
        return catalog.get(target.collection()) instanceof TrackedCollection found
                ? found.handle(target.stream())
                : null;
    }

    /** Emits the target's handle. If there is none yet, it waits for one more poll, since the stream may be new. */
    Mono<ReplicaHandle> find(CallTarget target) {
        if (handle(target) instanceof ReplicaHandle found) {
            return Mono.just(found);
        }
        called.add(target.collection());
        Mono<Void> poll = Mono.fromFuture(requireNonNull(nextPoll.get()), true);
        task.wake();
        return poll.then(Mono.fromSupplier(() -> {
            if (handle(target) instanceof ReplicaHandle found) {
                return found;
            }
            throw ErrorCode.STALE.because(target.stream().label() + " of this collection is not on this worker");
        }));
    }

    @Override
    public void changed(String collection) {
        changed.put(collection, true);
        if (catalog.get(collection) instanceof TrackedCollection tracked) {
            for (ReplicaHandle handle : tracked.handles) {
                if (handle.open instanceof OpenReplica replica) {
                    replica.wake();
                }
            }
        }
    }

    @Override
    public void missedChanges() {
        catalog.all().forEach(collection -> changed.putIfAbsent(collection.id, false));
    }

    private void poll() throws IOException {
        // Wait for the member list. A replica that meets a gap in the log would fail if it knew of no peer to copy.
        if (context.members().get().isEmpty() && called.isEmpty()) {
            task.pauseOnceFor(Duration.ofMillis(20));
            return;
        }
        CompletableFuture<Void> poll = requireNonNull(nextPoll.getAndSet(new CompletableFuture<>()));
        List<String> swept;
        try {
            Map<String, Boolean> due = new HashMap<>();
            for (String id : List.copyOf(called)) {
                called.remove(id);
                due.put(id, false);
            }
            catalog.refresh(this::add, this::forget);
            swept = sweep.next(1).stream().filter(id -> !isDeferred(id)).toList();
            inUse.replaceWith(cache.active().map(handle -> handle.collection).collect(Collectors.toSet()));
            Stream.of(swept, verifyOne(), inUse.next(POLLED_AT_ONCE), retries.next(POLLED_AT_ONCE))
                    .flatMap(List::stream)
                    .forEach(id -> due.put(id, false));
            changed.keySet().stream()
                    .limit(CHANGED_AT_ONCE)
                    .toList()
                    .forEach(id -> due.put(id, requireNonNullElse(changed.remove(id), false)));
            readHeads(due);
        } finally {
            poll.completeAsync(() -> null);
        }
        if (changed.size() >= CHANGED_AT_ONCE || !starting.isEmpty()) {
            task.wake();
        }
        swept.stream().flatMap(this::handles).forEach(handle -> handle.trimmer.retryIfDue());
        catalog.deleteDropped();
    }

    private void add(TrackedCollection collection) {
        sweep.add(collection.id);
        verification.add(collection.id);
        if (collection.awaited) {
            starting.add(collection.id);
            changed.putIfAbsent(collection.id, false);
        } else if (catalog.catalog().isPresent()) {
            changed.put(collection.id, true);
        }
    }

    private void readHeads(Map<String, Boolean> due) {
        List<TrackedCollection> collections = due.keySet().stream()
                .flatMap(id -> Stream.ofNullable(catalog.get(id)))
                .toList();
        Map<TrackedCollection, Signal<LogHead>> heads = requireNonNull(Flux.fromIterable(collections)
                .flatMap(each ->
                        context.services().log().head(each.id).materialize().map(head -> Map.entry(each, head)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .block());
        heads.forEach((collection, head) -> {
            retries.remove(collection.id);
            try {
                if (head.get() instanceof LogHead found) {
                    follow(collection, found, due.getOrDefault(collection.id, false));
                    unreadable.remove(collection.id);
                } else {
                    handleMissingLog(collection, head.getThrowable());
                }
            } catch (IOException | RuntimeException e) {
                retries.add(collection.id);
                report(
                        collection.id,
                        "collection " + collection.id + " cannot be hosted: " + HakesException.describe(e));
            } finally {
                starting.remove(collection.id);
            }
        });
    }

    private void follow(TrackedCollection collection, LogHead head, boolean notified) throws IOException {
        CollectionState state = head.state();
        List<StreamId> streams = state.streams();
        if ((!streams.equals(collection.streams) || state.lastGeneration() != collection.lastGeneration)
                && !catalog.isStray(collection.id)) {
            boolean allAdded = addReplicas(collection, streams);
            boolean matched = remover.removeUnlisted(collection, state) && allAdded;
            collection.streams = matched ? streams : null;
            collection.lastGeneration = state.lastGeneration();
            if (!matched) {
                retries.add(collection.id);
            }
        }
        boolean written = notified || (collection.head != null && !collection.head.equals(head.position()));
        collection.head = head.position();
        collection.name = state.name();
        for (ReplicaHandle handle : collection.handles) {
            if (written) {
                handle.usedAt = System.nanoTime();
            }
            if (collection.awaited) {
                cache.await(handle);
            } else if (!head.position().equals(handle.position())) {
                cache.check(handle);
            } else if (notified && handle.open == null) {
                // A write may have been refused because the log is full.
                handle.trimmer.retryIfDue();
            }
        }
        collection.awaited = false;
    }

    /** Adds handles for this worker's streams. Returns false if one must wait for its old directory to be removed. */
    private boolean addReplicas(TrackedCollection collection, List<StreamId> streams) {
        List<ReplicaHandle> handles = new ArrayList<>(collection.handles);
        boolean all = true;
        for (StreamId stream : streams) {
            if (context.assignment().includes(stream) && collection.handle(stream) == null) {
                if (remover.isRemoving(collection.id, stream)) {
                    all = false;
                } else {
                    handles.add(new ReplicaHandle(collection.id, stream, context));
                }
            }
        }
        collection.handles = List.copyOf(handles);
        return all;
    }

    /**
     * Handles a head that is missing or unreadable. An existing replica finds out for itself whether its log was
     * dropped or lost. A draft is not reported, since it is listed before its log is created.
     */
    private void handleMissingLog(TrackedCollection collection, @Nullable Throwable cause) {
        if (cause != null) {
            retries.add(collection.id);
        } else {
            collection.handles.forEach(cache::check);
        }
        boolean isDraft = catalog.catalog().orElseThrow().drafts().containsKey(collection.id);
        if (collection.head == null && !isDraft && !catalog.isStray(collection.id)) {
            retries.add(collection.id);
            report(
                    collection.id,
                    "the log of collection " + collection.id
                            + (cause == null ? " is missing" : " cannot be read: " + HakesException.describe(cause)));
        }
    }

    private void report(String collection, String problem) {
        if (unreadable.put(collection, problem) == null) {
            LOG.warn(
                    "The {} stage cannot serve: {}", context.assignment().role().label(), problem);
        }
    }

    /**
     * Every few seconds, takes the next collection and reopens its replicas if they have been closed for long, which
     * verifies their files. Returns the collection if its log has never been opened, so that the poll reads its head,
     * which opens it.
     */
    private List<String> verifyOne() {
        long now = System.nanoTime();
        if (now - verifiedAt <= VERIFICATION_PAUSE_NANOS) {
            return List.of();
        }
        verifiedAt = now;
        long interval = context.assignment().checkpointPolicy().interval().toNanos();
        List<String> next = verification.next(1);
        next.stream()
                .flatMap(this::handles)
                .filter(handle -> handle.closed instanceof ReplicaHandle.Closed last && now - last.at() > interval)
                .forEach(cache::check);
        return next.stream().filter(this::isDeferred).toList();
    }

    /** A log that has not been opened since startup cannot have changed, so the sweep need not open it. */
    private boolean isDeferred(String id) {
        return context.services().log().isDeferred(id);
    }

    private Stream<ReplicaHandle> handles(String id) {
        return catalog.get(id) instanceof TrackedCollection collection ? collection.handles.stream() : Stream.empty();
    }

    private void forget(String id) {
        List.of(retries, sweep, verification).forEach(set -> set.remove(id));
        unreadable.remove(id);
        starting.remove(id);
    }
}
