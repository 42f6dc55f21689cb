package io.hakes.gateway.backup;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Append;
import io.hakes.core.member.Member;
import io.hakes.core.member.Presence;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.Limits;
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
 * Collections that are being restored. One gets its name, by one change of the catalog, only when it is whole; any
 * other is dropped, by its own gateway or, if that has died, by the first to notice.
 */
public final class Drafts {
    private static final Logger LOG = LoggerFactory.getLogger(Drafts.class);

    /** A gateway that is stopping waits this long for its drafts to be dropped. After that they are left to a sweep. */
    private static final Duration LONGEST_STOP = Duration.ofSeconds(10);

    private final Directory directory;
    private final Presence presence;
    private final Limits limits;
    private final Set<String> ours = ConcurrentHashMap.newKeySet();
    private final Sinks.Empty<Void> stopping = Sinks.empty();

    /** Each restore shares it until it has cleared up, so that {@link #stop} can wait for them all. */
    private final ReadWriteLock underWay = new ReentrantReadWriteLock();

    Drafts(Directory directory, Presence presence, Limits limits) {
        this.limits = limits;
        this.directory = directory;
        this.presence = presence;
    }

    /** Creates the collection out of sight, runs {@code fill}, and names it. Blocks. */
    void create(CollectionState state, Filler fill) throws IOException {
        String id = state.id();
        ours.add(id);
        underWay.readLock().lock();
        try {
            // In this order, so that no gateway finds a draft without an owner, and no crash leaves a log unlisted.
            unlessStopping(presence.refresh())
                    .then(directory.changeCatalog(
                            catalog -> limits.requireRoom(catalog, catalog.withDraft(state.name(), id, presence.id()))))
                    .then(directory.append(Append.create(state)))
                    .block();
            fill.run();
            JobContext.patiently(directory.changeCatalog(catalog -> catalog.withDraftNamed(state.name(), id)))
                    .block();
        } catch (HakesException e) {
            // Only a sweep can drop a draft, since it has no name.
            throw ErrorCode.COLLECTION_NOT_FOUND.matches(e) ? Catalog.draftGivenUp() : e;
        } finally {
            ours.remove(id);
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

    /** Fails the restores under way, which can take hours and cannot outlast the lease, and drops their drafts. */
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

    /** Drops the drafts that nobody fills: their gateway has lost its lease, or is this one and has given up. */
    public void sweep() {
        Map<String, String> drafts =
                directory.catalog().blockOptional().orElseThrow().drafts();
        if (drafts.isEmpty()) {
            return;
        }
        List<Member> members = presence.refresh().blockOptional().orElseThrow();
        drafts.forEach((id, owner) -> {
            boolean owned = owner.equals(presence.id()) ? ours.contains(id) : !presence.isGone(owner, members);
            if (!owned) {
                drop(id).block();
            }
        });
    }

    /** Does nothing to a draft that has been named. Workers delete their copies as they notice. */
    private Mono<Void> drop(String id) {
        return directory
                .changeCatalog(catalog -> catalog.withoutDraft(id))
                .flatMap(after -> after.dropped().contains(id) ? directory.dropLog(id) : Mono.empty());
    }

    @FunctionalInterface
    interface Filler {
        void run() throws IOException;
    }
}
