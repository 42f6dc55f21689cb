package io.hakes.gateway.backup;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.LimitProperties;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * Manages the collections that are being restored, which the catalog calls drafts. Thread-safe.
 *
 * <p>A draft is invisible until it is complete, and then gets its name in one change of the catalog. A draft whose
 * restore fails is dropped by its own gateway or, if that has died, by the first gateway to notice.
 */
public final class PendingRestores {
    private static final Logger LOG = LoggerFactory.getLogger(PendingRestores.class);

    /** A gateway that is stopping waits this long for its drafts to be dropped. After that they are left to a sweep. */
    private static final Duration LONGEST_STOP = Duration.ofSeconds(10);

    private final CollectionRouter router;
    private final WriteLog log;
    private final LeaseHeartbeat heartbeat;
    private final LimitProperties limits;
    private final Set<String> ownDrafts = ConcurrentHashMap.newKeySet();
    private final Sinks.Empty<Void> stopping = Sinks.empty();

    /** Each restore holds the read lock until it has cleaned up, so that {@link #stop} can wait for them all. */
    private final ReadWriteLock underWay = new ReentrantReadWriteLock();

    PendingRestores(CollectionRouter router, WriteLog log, LeaseHeartbeat heartbeat, LimitProperties limits) {
        this.limits = limits;
        this.router = router;
        this.log = log;
        this.heartbeat = heartbeat;
    }

    /** Creates the collection as a draft, runs {@code fill}, and then gives the collection its name. Blocks. */
    void create(CollectionState state, Filler fill) throws IOException {
        String id = state.id();
        ownDrafts.add(id);
        underWay.readLock().lock();
        try {
            // The lease is renewed first, so that the draft has a live owner. The catalog is changed before the log is
            // created, so that a crash leaves no log that the catalog does not list.
            unlessStopping(heartbeat.refresh())
                    .then(router.changeCatalog(catalog ->
                            limits.requireRoom(catalog, catalog.withDraft(state.name(), id, heartbeat.id()))))
                    .then(router.append(LogAppend.create(state)))
                    .block();
            fill.run();
            JobContext.retryTransient(router.changeCatalog(catalog -> catalog.withDraftNamed(state.name(), id)))
                    .block();
        } catch (HakesException e) {
            // A draft has no name that a user could drop it by, so a sweep must have dropped it.
            throw ErrorCode.COLLECTION_NOT_FOUND.matches(e) ? Catalog.draftGivenUp() : e;
        } finally {
            ownDrafts.remove(id);
            drop(id).doOnError(e -> LOG.debug("The draft is left to the next sweep", e))
                    .onErrorComplete()
                    .block();
            underWay.readLock().unlock();
        }
    }

    /** Emits nothing, and fails once this gateway is stopping. */
    public <T> Mono<T> interruption() {
        String reason = "the server is shutting down, and keeps nothing of this restore; run it again";
        return stopping.asMono().then(Mono.error(() -> ErrorCode.UNAVAILABLE.because(reason)));
    }

    <T> Mono<T> unlessStopping(Mono<T> step) {
        return Mono.firstWithSignal(interruption(), step);
    }

    /**
     * Fails the restores in progress, and waits a short time for them to drop their drafts. They are not left to
     * finish, since a restore can take hours and this gateway is about to give up its lease.
     */
    public void stop() {
        stopping.tryEmitEmpty();
        try {
            if (underWay.writeLock().tryLock(LONGEST_STOP.toMillis(), TimeUnit.MILLISECONDS)) {
                underWay.writeLock().unlock();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Drops orphaned drafts: those whose gateway has lost its lease, and this gateway's own whose restore has ended.
     */
    public void sweep() {
        Map<String, String> drafts =
                router.catalog().blockOptional().orElseThrow().drafts();
        if (drafts.isEmpty()) {
            return;
        }
        List<Member> members = heartbeat.refresh().blockOptional().orElseThrow();
        drafts.forEach((id, owner) -> {
            boolean owned = owner.equals(heartbeat.id()) ? ownDrafts.contains(id) : !heartbeat.isGone(owner, members);
            if (!owned) {
                drop(id).block();
            }
        });
    }

    /** Does nothing to a draft that has been named. Workers delete their copies as they notice. */
    private Mono<Void> drop(String id) {
        return router.changeCatalog(catalog -> catalog.withoutDraft(id))
                .flatMap(after -> after.dropped().contains(id) ? log.drop(id) : Mono.empty());
    }

    @FunctionalInterface
    interface Filler {
        void run() throws IOException;
    }
}
