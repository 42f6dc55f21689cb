package io.hakes.gateway.admin;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.route.MemoryEstimates;
import io.hakes.gateway.route.MemoryLedger;
import java.util.List;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Mono;

/** Creates, changes and drops collections. */
public final class CollectionAdmin {
    private final CollectionRouter router;
    private final WriteLog log;
    private final LeaseHeartbeat heartbeat;
    private final LimitProperties limits;
    private final MemoryLedger memory;

    /** A collection, and whether this call made it. */
    public record Creation(CollectionState state, boolean created) {}

    public CollectionAdmin(
            CollectionRouter router,
            WriteLog log,
            LeaseHeartbeat heartbeat,
            LimitProperties limits,
            MemoryLedger memory) {
        this.memory = memory;
        this.limits = limits;
        this.router = router;
        this.log = log;
        this.heartbeat = heartbeat;
    }

    /** Emits the sharding that fits the current cluster: as many shards and groups as have workers. */
    public Mono<Sharding> defaultSharding() {
        return heartbeat
                .refresh()
                .map(members -> new Sharding(ShardPolicy.ID, count(members, Role.REFINE), count(members, Role.FILTER)));
    }

    /**
     * Creates the collection unless one has this name. The log is created before the catalog entry, so that every
     * collection in the catalog has a log.
     */
    public Mono<Creation> create(String name, Settings settings, Sharding sharding) {
        CollectionState state = CollectionState.create(name, settings, sharding);
        Mono<Creation> existing = router.withHead(name, head -> Mono.just(new Creation(head.state(), false)));
        UnaryOperator<Catalog> add = catalog -> limits.requireRoom(catalog, catalog.withCollection(name, state.id()));
        return router.catalog()
                .flatMap(before -> !isListed(add.apply(before), state)
                        ? existing
                        : startLog(state)
                                .then(router.changeCatalog(add)
                                        .onErrorResume(
                                                CollectionAdmin::isRefusal,
                                                refusal -> log.drop(state.id()).then(Mono.error(refusal))))
                                .flatMap(after -> isListed(after, state)
                                        ? Mono.just(new Creation(state, true))
                                        : log.drop(state.id()).then(existing)));
    }

    public Mono<Long> changeSettings(String name, UnaryOperator<Settings> change) {
        return router.withHead(name, head -> {
            Settings changed = change.apply(head.state().settings());
            Mono<Long> append = Mono.defer(() ->
                    router.append(LogAppend.change(head, head.state().withSettings(changed), _ -> LogEntry.NOTHING)));
            return changed.timeToLive().equals(TimeToLive.NONE)
                    ? append
                    : router.markExpiring(head.state().id()).then(append);
        });
    }

    /** Drops a collection. Workers delete their copies as they notice, even if they are down now. */
    public Mono<Void> drop(String name) {
        return router.changeCatalog(catalog -> catalog.withoutCollection(name))
                .flatMap(after -> log.drop(after.dropped().getLast()));
    }

    private Mono<Long> startLog(CollectionState state) {
        memory.requireRoom("a collection", state.id(), MemoryEstimates.ofCollection(state));
        return router.append(LogAppend.create(state));
    }

    private static boolean isListed(Catalog catalog, CollectionState state) {
        return state.id().equals(catalog.collections().get(state.name()));
    }

    /** Tells whether the catalog is certainly unchanged. After any other error it may list the log, which must stay. */
    private static boolean isRefusal(Throwable error) {
        return ErrorCode.LIMIT_EXCEEDED.matches(error) || ErrorCode.NAME_TAKEN.matches(error);
    }

    private static int count(List<Member> members, Role role) {
        return members.stream()
                .filter(member -> member.present() && member.node().role() == role)
                .mapToInt(member -> member.node().number() + 1)
                .max()
                .orElse(1);
    }
}
