package io.hakes.gateway.route;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.catalog.RollbackDetectingRegistry;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.PeriodicTask;
import io.hakes.core.worker.ClusterServices;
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
 * The gateway's view of the collections, and its way to their logs. Reads route by a copy that {@link HeadRefresher}
 * keeps fresh in the background, so they cost no call to Redis and outlast its absence; writes always look first.
 * Either is run again if a worker or the log says that its view was stale.
 */
public final class CollectionRouter {
    private static final Logger LOG = LoggerFactory.getLogger(CollectionRouter.class);
    private static final Retry WHEN_STALE = retry(ErrorCode.STALE, 8, Duration.ofMillis(2));
    /** About five seconds: a checkpoint usually makes room sooner than a client could be told to come back. */
    private static final Retry WHEN_FULL = retry(ErrorCode.OVERLOADED, 24, Duration.ofMillis(20));

    /** A log that has moved within this time is taken to be still growing. */
    private static final long GROWING_NANOS = PeriodicTask.BEAT.multipliedBy(2).toNanos();

    private final WriteLog log;
    private final RegistryEntry<Catalog> catalog;

    private final AtomicLong tickets = new AtomicLong();
    private final AtomicReference<Seen<Catalog>> names = new AtomicReference<>(new Seen<>(0, null));
    private final Map<String, Seen<LogHead>> heads = new ConcurrentHashMap<>();
    /** What a session read must see, by collection id: the log as this gateway first found it, then its own writes. */
    private final Map<String, Long> sessions = new ConcurrentHashMap<>();

    /**
     * The collections that requests have named, and those whose heads were found to have moved, since each was taken.
     */
    private final Set<String> used = ConcurrentHashMap.newKeySet();

    private final Set<String> moved = ConcurrentHashMap.newKeySet();

    /** When each head was last found to have moved, by the monotonic clock. */
    private final Map<String, Long> movedAt = new ConcurrentHashMap<>();

    /** By collection id. */
    private final RecentRefusals refusals = new RecentRefusals();

    private volatile @Nullable String loss;

    /** A copy, or null for none. Tickets are drawn before looking, so a slow look cannot undo a later one. */
    private record Seen<T>(long ticket, @Nullable T value) {
        Seen<T> later(Seen<T> other) {
            return ticket > other.ticket ? this : other;
        }
    }

    public CollectionRouter(ClusterServices services) {
        log = services.log();
        catalog = services.catalog().through(new RollbackDetectingRegistry(services.registry()));
    }

    /** Runs a read of the collection with this name or alias. The route is chosen when the result is subscribed to. */
    public <T> Mono<T> read(String name, ReadOptions options, Function<Route, Mono<T>> work) {
        return Mono.deferContextual(context -> {
                    Route route = cachedRoute(name, options);
                    return route == null || !reaches(Caller.in(context), route.state())
                            ? readPresent(name, options, work)
                            : work.apply(route);
                })
                // Only a cached route fails in this way, since a read of the present head does its own retrying.
                .onErrorResume(
                        error -> ErrorCode.STALE.matches(error) ? readPresent(name, options, work) : Mono.error(error));
    }

    /** Runs work on the present head of the collection with this name or alias. */
    public <T> Mono<T> write(String name, Function<LogHead, Mono<T>> work) {
        return Mono.deferContextual(context -> presentHead(name, Caller.in(context)))
                .flatMap(work)
                .retryWhen(WHEN_STALE);
    }

    /** Runs work on the present head of one collection, whatever its name has come to mean. */
    public <T> Mono<T> writeById(String id, Function<LogHead, Mono<T>> work) {
        return head(id).switchIfEmpty(
                        Mono.error(() -> ErrorCode.COLLECTION_NOT_FOUND.because("the collection has been dropped")))
                .flatMap(work)
                .retryWhen(WHEN_STALE);
    }

    /** Appends, and emits the sequence number once session reads are sure to see it. */
    public Mono<Long> append(LogAppend append) {
        note(used, append.collection());
        return Mono.defer(() -> log.append(append))
                .retryWhen(WHEN_FULL)
                .doOnError(CollectionRouter::isRefusalByLog, error -> refusals.refused(append.collection(), error))
                .doOnNext(sequence -> {
                    refusals.accepted(append.collection());
                    sessions.merge(append.collection(), sequence, Math::max);
                    if (append.state() != null) {
                        heads.merge(append.collection(), new Seen<>(tickets.incrementAndGet(), null), Seen::later);
                    }
                });
    }

    /** Answers a write that changes nothing. It may be a repeat of one that did, which session reads must then see. */
    public long acknowledge(LogHead head) {
        sessions.merge(head.state().id(), head.sequence(), Math::max);
        return head.sequence();
    }

    public Mono<Catalog> catalog() {
        return Mono.defer(() -> {
            long ticket = tickets.incrementAndGet();
            return catalog.read()
                    .doOnNext(seen -> names.accumulateAndGet(new Seen<>(ticket, seen), Seen::later))
                    .doOnError(DataLossException.class, lost -> {
                        names.accumulateAndGet(new Seen<>(ticket, null), Seen::later);
                        report(lost);
                    });
        });
    }

    public Mono<Catalog> changeCatalog(UnaryOperator<Catalog> change) {
        return catalog.update(change)
                .doOnNext(_ -> names.accumulateAndGet(new Seen<>(tickets.incrementAndGet(), null), Seen::later));
    }

    /** Emits whether lists show a collection to the holder of a grant. */
    public Mono<Boolean> isVisible(String name, String id, Grant grant) {
        if (grant.tenant() == null || !grant.covers(name)) {
            return Mono.just(grant.covers(name));
        }
        return Mono.justOrEmpty(knownHead(id))
                .switchIfEmpty(head(id))
                .onErrorComplete()
                .filter(head -> head.state().settings().multiTenant())
                .hasElement();
    }

    /** Returns the catalog as it was last seen, with no call to the registry. */
    public Optional<Catalog> knownCatalog() {
        return Optional.ofNullable(requireNonNull(names.get()).value());
    }

    /** Lists a collection as {@link Catalog#expiring}. That must come before the write that makes it so. */
    public Mono<Void> noteExpiring(String id) {
        return knownCatalog().filter(known -> known.expiring().contains(id)).isPresent()
                ? Mono.empty()
                : changeCatalog(current -> current.withExpiring(id)).then();
    }

    /** Emits a collection's present head, or nothing if it has no log, and so refreshes the copy. */
    public Mono<LogHead> head(String id) {
        return Mono.defer(() -> {
            long ticket = tickets.incrementAndGet();
            return log.head(id)
                    .doOnNext(head -> {
                        Optional<LogHead> before = knownHead(id);
                        boolean same = before.filter(known -> known.position().equals(head.position()))
                                .isPresent();
                        sessions.putIfAbsent(id, head.sequence());
                        heads.merge(id, new Seen<>(ticket, head), Seen::later);
                        if (!same) {
                            note(moved, id);
                            before.ifPresent(_ -> movedAt.put(id, System.nanoTime()));
                        }
                    })
                    .doOnError(DataLossException.class, lost -> {
                        // With no copy to route by, reads come here too, and fail.
                        heads.merge(id, new Seen<>(ticket, null), Seen::later);
                        report(lost);
                    });
        });
    }

    /** Returns a collection's head as it was last seen, with no call to the log. */
    public Optional<LogHead> knownHead(String id) {
        return Optional.ofNullable(heads.get(id)).map(Seen::value);
    }

    /** Returns the collections whose heads were found to have moved since the last call. It is for one caller. */
    public List<String> takeMoved() {
        return take(moved);
    }

    /** Returns the collections that have been read or written through this gateway since the last call. */
    List<String> takeUsed() {
        return take(used);
    }

    /** Lets go of all that is kept for a dropped collection. */
    void forget(String id) {
        heads.remove(id);
        sessions.remove(id);
        movedAt.remove(id);
    }

    /** Returns the first loss of acknowledged data that this gateway has met since it started, if any. */
    public @Nullable String loss() {
        return loss;
    }

    /** Returns why the log has just refused the last append to some collections, by their ids. */
    public Map<String, String> refusedAppends() {
        return refusals.causes();
    }

    /** Emits how far each node last said that its checkpoint of a stream reaches, by node id. */
    public Mono<Map<String, Long>> checkpoints(String id, StreamId stream) {
        return log.checkpoints(id, stream);
    }

    /** The same for how far each has erased. */
    public Mono<Map<String, Long>> erasures(String id, StreamId stream) {
        return log.erasures(id, stream);
    }

    public Mono<Void> forgetCheckpoint(String id, StreamId stream, String node) {
        return log.forgetCheckpoint(id, stream, node);
    }

    /** Lets go of a stream's entries up to one that every replica's checkpoint covers. */
    public Mono<Void> trim(String id, StreamId stream, long sequence) {
        return log.trim(id, stream, sequence, sequence);
    }

    public Mono<Void> dropLog(String id) {
        return log.drop(id);
    }

    /**
     * An alias may have moved since the caller was let in, so the limits are held against what the name led to here.
     */
    private Mono<LogHead> presentHead(String name, @Nullable Caller caller) {
        if (caller == null || !caller.grant().isConfined()) {
            return presentHead(name);
        }
        return presentHead(name)
                .onErrorMap(
                        error -> caller.grant().tenant() != null && ErrorCode.COLLECTION_NOT_FOUND.matches(error),
                        _ -> caller.outside(name))
                .flatMap(head -> reaches(caller, head.state()) ? Mono.just(head) : Mono.error(caller.outside(name)));
    }

    /** A tenant's key has no part in a collection without tenants. */
    private static boolean reaches(@Nullable Caller caller, CollectionState state) {
        return caller == null
                || (caller.grant().covers(state.name())
                        && (caller.grant().tenant() == null || state.settings().multiTenant()));
    }

    /**
     * Asks for the catalog and for the head at the same time, on the guess that the name still means what it did. The
     * two may be on different nodes of a Redis Cluster, so one script cannot read both. A wrong guess is thrown away.
     */
    private Mono<LogHead> presentHead(String name) {
        String guess = cachedId(name);
        Mono<LogHead> guessed =
                guess == null ? Mono.empty() : Mono.fromFuture(head(guess).toFuture(), true);
        return catalog()
                .flatMap(current -> {
                    String id = current.resolve(name).orElseThrow(() -> Catalog.notFound(name));
                    return id.equals(guess) ? guessed : head(id);
                })
                .switchIfEmpty(
                        Mono.error(() -> ErrorCode.STALE.because("the log of collection '" + name + "' is missing")));
    }

    /** Every search comes here, and looking first spares it a lock. */
    private static void note(Set<String> ids, String id) {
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
        if (loss == null) {
            loss = lost.getMessage();
            LOG.error("Refusing requests: {}", loss);
        }
    }

    private <T> Mono<T> readPresent(String name, ReadOptions options, Function<Route, Mono<T>> work) {
        return write(name, head -> {
            if (options.minSequence() > head.sequence()) {
                throw ErrorCode.INVALID_REQUEST.because("minSequence is " + options.minSequence()
                        + ", but the collection's last write is " + head.sequence());
            }
            note(used, head.state().id());
            return work.apply(Route.at(head));
        });
    }

    /** Returns null if there is no copy, or the read asks for more than the copy can vouch for. */
    private @Nullable Route cachedRoute(String name, ReadOptions options) {
        String id = options.consistency() == Consistency.STRONG ? null : cachedId(name);
        Seen<LogHead> seen = id == null ? null : heads.get(id);
        if (seen == null || !(seen.value() instanceof LogHead head)) {
            return null;
        }
        note(used, head.state().id());
        long session = sessions.get(id) instanceof Long known ? known : head.sequence();
        if (options.minSequence() > Math.max(session, head.sequence())) {
            return null;
        }
        long floor = Math.max(options.minSequence(), options.consistency() == Consistency.SESSION ? session : 0);
        Route route = new Route(head.state(), head.state().active(), Math.max(floor, head.revision()));
        // While writes flow, the groups are seldom at the same one. Naming one that all have spares a second round.
        return route.groups().size() > 1 && movedAt.get(id) instanceof Long at && System.nanoTime() - at < GROWING_NANOS
                ? route.upTo(Math.max(session, head.sequence()))
                : route;
    }

    private @Nullable String cachedId(String name) {
        return requireNonNull(names.get()).value() instanceof Catalog known ? known.find(name) : null;
    }

    /** When the tries run out, a stale view has become the service's failure, and is no longer retried by callers. */
    private static Retry retry(ErrorCode code, int tries, Duration firstPause) {
        return Retry.backoff(tries, firstPause)
                .maxBackoff(PeriodicTask.BEAT)
                .filter(code::matches)
                .onRetryExhaustedThrow((_, last) -> code == ErrorCode.STALE
                        ? ErrorCode.UNAVAILABLE.because(HakesException.describe(last.failure()))
                        : last.failure());
    }
}
