package io.hakes.gateway.maintain;

import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.write.CollectionWriter;
import io.hakes.index.segment.LifetimeBounds;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Deletes expired points in the background, so that compaction can reclaim their space. Results do not depend on it,
 * because reads skip expired points anyway.
 *
 * <p>It caches when each collection's next point expires, and calls the workers again only at that time or after a
 * write. Every gateway runs this on one periodic task. Two gateways that delete the same points do no harm.
 */
public final class ExpiryCleaner {

    private static final int COLLECTIONS_PER_ROUND = 256;
    private static final int AT_ONCE = 8;
    private static final int POINTS_PER_GROUP = 50_000;
    private static final Duration LONGEST_ROUND = Duration.ofSeconds(5);

    private final CollectionRouter router;
    private final StageTransport transport;
    private final CollectionWriter writer;
    private final int deleteMatches;
    private final Map<String, Checked> checked = new ConcurrentHashMap<>();

    /** The lifetime bounds of a collection's points at a sequence number, recorded when none of them had expired. */
    private record Checked(long sequence, LifetimeBounds lifetimes) {}

    ExpiryCleaner(
            CollectionRouter router,
            StageTransport transport,
            CollectionWriter writer,
            LimitProperties limits,
            HeadRefresher refresher) {
        this.router = router;
        this.transport = transport;
        this.writer = writer;
        deleteMatches = limits.deleteMatches();
        refresher.onDrop(checked::remove);
    }

    /** Tells whether the workers may hold expired points, in which case their sizes overstate the number of points. */
    public boolean mayHoldExpired(LogHead head) {
        String id = head.state().id();
        return router.cachedCatalog()
                        .map(catalog -> catalog.expiring().contains(id))
                        .orElse(true)
                && !(checked.get(id) instanceof Checked last
                        && last.sequence() >= head.sequence()
                        && !CollectionRoute.at(head).expiry().endsAny(last.lifetimes()));
    }

    /** Runs one round, and blocks. A collection whose workers fail is left for a later round. */
    public void deleteExpired() {
        // Skip collections that are being restored: a restore verifies its number of points when it ends.
        List<String> due = router.cachedCatalog().stream()
                .flatMap(catalog -> catalog.expiring().stream()
                        .filter(id -> !catalog.drafts().containsKey(id)))
                .filter(id -> router.cachedHead(id).map(this::mayHoldExpired).orElse(true))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!due.isEmpty()) {
            Collections.shuffle(due);
            BackgroundPriority.mark(Flux.fromIterable(due)
                            .take(COLLECTIONS_PER_ROUND)
                            .flatMap(
                                    id -> router.withHeadById(id, this::clean).onErrorComplete(HakesException.class),
                                    AT_ONCE)
                            .take(LONGEST_ROUND)
                            .then())
                    .block();
        }
    }

    private Mono<Void> clean(LogHead head) {
        CollectionRoute route = CollectionRoute.at(head);
        FilterCall.FindExpired call = new FilterCall.FindExpired(Math.min(POINTS_PER_GROUP, deleteMatches));
        return Flux.fromIterable(route.groups())
                .concatMap(group -> transport.call(route.target(group), call))
                .concatMap(found -> found.ids().isEmpty()
                        ? Mono.just(found)
                        : writer.delete(head, found.ids(), found.sequence()).thenReturn(found))
                .collectList()
                .filter(groups -> groups.stream().allMatch(found -> found.ids().isEmpty()))
                .map(groups -> groups.stream()
                        .map(FilterCall.Expired::others)
                        .reduce(LifetimeBounds.NO_ROWS, LifetimeBounds::with))
                .doOnNext(lifetimes -> checked.put(head.state().id(), new Checked(head.sequence(), lifetimes)))
                .then();
    }
}
