package io.hakes.gateway.route;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.catalog.RollbackDetectingRegistry;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.task.PeriodicTask;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * Resolves a collection's name to its current state. Every read and write of points starts here, and appends and
 * changes of the catalog also go through it, so that its caches reflect them. Each gateway has one router, which all
 * threads share.
 *
 * <p>A read normally routes by a cached catalog and head, which {@link HeadRefresher} refreshes in the background. It
 * then needs no call to Redis, and works while Redis is down. A write or a strong read always fetches the current head
 * first. Reads and writes are retried if a worker or the log reports that the state they used was stale.
 */
public final class CollectionRouter {
    private static final Logger LOG = LoggerFactory.getLogger(CollectionRouter.class);
    private static final Retry WHEN_STALE = retry(ErrorCode.STALE, 8, Duration.ofMillis(2));
    /** Retries for about five seconds: a checkpoint usually frees space in the log sooner than a client would retry. */
    private static final Retry WHEN_FULL = retry(ErrorCode.OVERLOADED, 24, Duration.ofMillis(20));

    /** A log that has advanced within this time is assumed to be still growing. */
    private static final long GROWING_NANOS =
            PeriodicTask.POLL_INTERVAL.multipliedBy(2).toNanos();

    private final WriteLog log;
    private final RegistryEntry<Catalog> catalog;

    private final AtomicLong tickets = new AtomicLong();
    private final AtomicReference<Cached<Catalog>> cachedCatalog = new AtomicReference<>(new Cached<>(0, null));
    private final Map<String, Cached<LogHead>> heads = new ConcurrentHashMap<>();
    /**
     * By collection id, the sequence number that a session read must see. It starts as the first head that this gateway
     * read, and advances with this gateway's own writes.
     */
    private final Map<String, Long> sessionSequences = new ConcurrentHashMap<>();

    /** The ids that {@link #takeUsed} and {@link #takeMoved} have yet to return. */
    private final Set<String> used = ConcurrentHashMap.newKeySet();

    private final Set<String> moved = ConcurrentHashMap.newKeySet();

    /** When each head was last seen to change, by the monotonic clock. */
    private final Map<String, Long> movedAt = new ConcurrentHashMap<>();

    /** By collection id. */
    private final RecentRefusals refusals = new RecentRefusals();

    private volatile @Nullable String dataLoss;

    /**
     * A cached value, which is null if it has been invalidated. A ticket is taken before each fetch and the higher
     * ticket wins, so a slow fetch cannot overwrite the result of a later one.
     */
    private record Cached<T>(long ticket, @Nullable T value) {
        Cached<T> later(Cached<T> other) {
            return ticket > other.ticket ? this : other;
        }
    }

    public CollectionRouter(ClusterServices services) {
        log = services.log();
        catalog = services.catalog().through(new RollbackDetectingRegistry(services.registry()));
    }

    /** Runs a read of the collection with this name or alias. The route is chosen when the result is subscribed to. */
    public <T> Mono<T> read(String name, ReadOptions options, Function<CollectionRoute, Mono<T>> work) {
        return Mono.deferContextual(context -> {
                    CollectionRoute route = cachedRoute(name, options);
                    return route == null || !mayAccess(Caller.in(context), route.state())
                            ? readFresh(name, options, work)
                            : work.apply(route);
                })
                // Only a cached route fails with STALE here, since a read of the current head does its own retrying.
                .onErrorResume(
                        error -> ErrorCode.STALE.matches(error) ? readFresh(name, options, work) : Mono.error(error));
    }

    /**
     * Fetches the current head of the collection with this name or alias, and runs work on it. The work is retried with
     * a new head if it fails as stale. Reads that must not use the cache call this too.
     */
    public <T> Mono<T> withHead(String name, Function<LogHead, Mono<T>> work) {
        return Mono.deferContextual(context -> currentHead(name, Caller.in(context)))
                .flatMap(work)
                .retryWhen(WHEN_STALE);
    }

    /** Like {@link #withHead}, but finds the collection by its id, whatever its name now refers to. */
    public <T> Mono<T> withHeadById(String id, Function<LogHead, Mono<T>> work) {
        return head(id).switchIfEmpty(
                        Mono.error(() -> ErrorCode.COLLECTION_NOT_FOUND.because("the collection has been dropped")))
                .flatMap(work)
                .retryWhen(WHEN_STALE);
    }

    /** Appends to the log, and emits the sequence number once session reads are certain to see the write. */
    public Mono<Long> append(LogAppend append) {
        addIfAbsent(used, append.collection());
        return Mono.defer(() -> log.append(append))
                .retryWhen(WHEN_FULL)
                .doOnError(CollectionRouter::isRefusalByLog, error -> refusals.refused(append.collection(), error))
                .doOnNext(sequence -> {
                    refusals.accepted(append.collection());
                    sessionSequences.merge(append.collection(), sequence, Math::max);
                    if (append.state() != null) {
                        heads.merge(append.collection(), new Cached<>(tickets.incrementAndGet(), null), Cached::later);
                    }
                });
    }

    /**
     * Returns the sequence number for a write that changes nothing. It may be a client's retry of a write that did
     * change something, so session reads must see the current head from now on.
     */
    public long acknowledge(LogHead head) {
        sessionSequences.merge(head.state().id(), head.sequence(), Math::max);
        return head.sequence();
    }

    public Mono<Catalog> catalog() {
        return Mono.defer(() -> {
            long ticket = tickets.incrementAndGet();
            return catalog.read()
                    .doOnNext(seen -> cachedCatalog.accumulateAndGet(new Cached<>(ticket, seen), Cached::later))
                    .doOnError(DataLossException.class, lost -> {
                        cachedCatalog.accumulateAndGet(new Cached<>(ticket, null), Cached::later);
                        report(lost);
                    });
        });
    }

    public Mono<Catalog> changeCatalog(UnaryOperator<Catalog> change) {
        return catalog.update(change)
                .doOnNext(_ ->
                        cachedCatalog.accumulateAndGet(new Cached<>(tickets.incrementAndGet(), null), Cached::later));
    }

    /** Emits whether a collection appears in lists for the holder of a grant. */
    public Mono<Boolean> isVisible(String name, String id, Grant grant) {
        if (grant.tenant() == null || !grant.covers(name)) {
            return Mono.just(grant.covers(name));
        }
        return Mono.justOrEmpty(cachedHead(id))
                .switchIfEmpty(head(id))
                .onErrorComplete()
                .filter(head -> head.state().settings().multiTenant())
                .hasElement();
    }

    /** Returns the cached catalog, with no call to the registry. */
    public Optional<Catalog> cachedCatalog() {
        return Optional.ofNullable(requireNonNull(cachedCatalog.get()).value());
    }

    /** Marks a collection as {@link Catalog#expiring}. Call it before the write that lets any of its points expire. */
    public Mono<Void> markExpiring(String id) {
        return cachedCatalog().filter(known -> known.expiring().contains(id)).isPresent()
                ? Mono.empty()
                : changeCatalog(current -> current.withExpiring(id)).then();
    }

    /** Fetches and caches a collection's current head. Emits nothing if the collection has no log. */
    public Mono<LogHead> head(String id) {
        return Mono.defer(() -> {
            long ticket = tickets.incrementAndGet();
            return log.head(id)
                    .doOnNext(head -> {
                        Optional<LogHead> before = cachedHead(id);
                        boolean same = before.filter(known -> known.position().equals(head.position()))
                                .isPresent();
                        sessionSequences.putIfAbsent(id, head.sequence());
                        heads.merge(id, new Cached<>(ticket, head), Cached::later);
                        if (!same) {
                            addIfAbsent(moved, id);
                            before.ifPresent(_ -> movedAt.put(id, System.nanoTime()));
                        }
                    })
                    .doOnError(DataLossException.class, lost -> {
                        // Invalidate the cached head, so that reads also fetch it, and fail.
                        heads.merge(id, new Cached<>(ticket, null), Cached::later);
                        report(lost);
                    });
        });
    }

    /** Returns a collection's cached head, with no call to the log. */
    public Optional<LogHead> cachedHead(String id) {
        return Optional.ofNullable(heads.get(id)).map(Cached::value);
    }

    /** Returns the ids of the collections whose heads have changed since the last call. It supports one consumer. */
    public List<String> takeMoved() {
        return take(moved);
    }

    /** Returns the collections that have been read or written through this gateway since the last call. */
    List<String> takeUsed() {
        return take(used);
    }

    /** Removes the cached state of a dropped collection. */
    void forget(String id) {
        heads.remove(id);
        sessionSequences.remove(id);
        movedAt.remove(id);
    }

    /** Returns the first loss of acknowledged data that this gateway has detected since it started, if any. */
    public @Nullable String dataLoss() {
        return dataLoss;
    }

    /** Returns, by collection id, why the log has recently refused the last append. */
    public Map<String, String> refusedAppends() {
        return refusals.causes();
    }

    /**
     * Checks the caller's grant against the collection that the name resolves to now, because an alias may have been
     * switched since the request was authorised.
     */
    private Mono<LogHead> currentHead(String name, @Nullable Caller caller) {
        if (caller == null || !caller.grant().isConfined()) {
            return currentHead(name);
        }
        return currentHead(name)
                .onErrorMap(
                        error -> caller.grant().tenant() != null && ErrorCode.COLLECTION_NOT_FOUND.matches(error),
                        _ -> caller.refuseName(name))
                .flatMap(head ->
                        mayAccess(caller, head.state()) ? Mono.just(head) : Mono.error(caller.refuseName(name)));
    }

    /** Tells whether the caller may access a collection. A tenant's key has no access to one without tenants. */
    private static boolean mayAccess(@Nullable Caller caller, CollectionState state) {
        return caller == null
                || (caller.grant().covers(state.name())
                        && (caller.grant().tenant() == null || state.settings().multiTenant()));
    }

    /**
     * Fetches the catalog and the head concurrently, on the guess that the name still has its cached id. The two may be
     * on different nodes of a Redis Cluster, so one script cannot read both. After a wrong guess the head is fetched
     * again.
     */
    private Mono<LogHead> currentHead(String name) {
        String guess = cachedId(name);
        Mono<LogHead> guessed =
                guess == null ? Mono.empty() : Mono.fromFuture(head(guess).toFuture(), true);
        return catalog()
                .flatMap(current -> {
                    String id = current.resolve(name).orElseThrow(() -> Catalog.notFound(name));
                    return id.equals(guess) ? guessed : head(id);
                })
                .switchIfEmpty(Mono.error(() -> logIsMissing(name)));
    }

    /** Returns the error for a collection that the catalog lists, and that has no log. */
    public static HakesException logIsMissing(String name) {
        return ErrorCode.STALE.because("the log of collection '" + name + "' is missing");
    }

    /** Adds an id to a set. Every search calls this, and checking first avoids the lock that adding takes. */
    private static void addIfAbsent(Set<String> ids, String id) {
        if (!ids.contains(id)) {
            ids.add(id);
        }
    }

    private static List<String> take(Set<String> ids) {
        List<String> taken = List.copyOf(ids);
        taken.forEach(ids::remove);
        return taken;
    }

    private static boolean isRefusalByLog(Throwable error) {
        return !(error instanceof DataLossException)
                && (ErrorCode.UNAVAILABLE.matches(error) || ErrorCode.OVERLOADED.matches(error));
    }

    private void report(DataLossException lost) {
        if (dataLoss == null) {
            dataLoss = lost.getMessage();
            LOG.error("Refusing requests: {}", dataLoss);
        }
    }

    private <T> Mono<T> readFresh(String name, ReadOptions options, Function<CollectionRoute, Mono<T>> work) {
        return withHead(name, head -> {
            if (options.minSequence() > head.sequence()) {
                throw ErrorCode.INVALID_REQUEST.because("minSequence is " + options.minSequence()
                        + ", but the collection's last write is " + head.sequence());
            }
            addIfAbsent(used, head.state().id());
            return work.apply(CollectionRoute.at(head));
        });
    }

    /** Returns null if nothing is cached, or if the read needs a newer head than the cache can guarantee. */
    private @Nullable CollectionRoute cachedRoute(String name, ReadOptions options) {
        String id = options.consistency() == Consistency.STRONG ? null : cachedId(name);
        Cached<LogHead> seen = id == null ? null : heads.get(id);
        if (seen == null || !(seen.value() instanceof LogHead head)) {
            return null;
        }
        addIfAbsent(used, head.state().id());
        long session = sessionSequences.get(id) instanceof Long known ? known : head.sequence();
        if (options.minSequence() > Math.max(session, head.sequence())) {
            return null;
        }
        long floor = Math.max(options.minSequence(), options.consistency() == Consistency.SESSION ? session : 0);
        CollectionRoute route =
                new CollectionRoute(head.state(), head.state().active(), Math.max(floor, head.revision()));
        // During writes, the groups have seldom applied the same sequence number. Asking for one that all of them have
        // saves a second round of calls.
        return route.groups().size() > 1 && movedAt.get(id) instanceof Long at && System.nanoTime() - at < GROWING_NANOS
                ? route.upTo(Math.max(session, head.sequence()))
                : route;
    }

    private @Nullable String cachedId(String name) {
        return requireNonNull(cachedCatalog.get()).value() instanceof Catalog known ? known.find(name) : null;
    }

    /** When the retries run out, STALE becomes UNAVAILABLE, so that callers further up do not retry it again. */
    private static Retry retry(ErrorCode code, int tries, Duration firstPause) {
        return Retry.backoff(tries, firstPause)
                .maxBackoff(PeriodicTask.POLL_INTERVAL)
                .filter(code::matches)
                .onRetryExhaustedThrow((_, last) -> code == ErrorCode.STALE
                        ? ErrorCode.UNAVAILABLE.because(HakesException.describe(last.failure()))
                        : last.failure());
    }
}
