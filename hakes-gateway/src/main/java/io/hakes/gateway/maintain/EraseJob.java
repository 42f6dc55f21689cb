package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.MetadataLimit;
import io.hakes.core.task.PeriodicTask;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.index.metadata.MetadataFilter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The job that physically removes deleted points from the replicas' files and from the log. It first deletes the points
 * of a tenant, if one is given, and the expired points.
 *
 * <p>It succeeds only when every replica that has held one of the collection's streams has confirmed the erasure, so it
 * waits indefinitely for a worker that is down, unless the request lists that worker as retired.
 */
final class EraseJob {

    private static final int DELETED_AT_ONCE = 20_000;

    private final JobServices services;
    private final CollectionRouter router;
    private final WriteLog log;
    private final LeaseHeartbeat heartbeat;
    private final JobContext context;

    /** The addresses of workers that need not confirm, because the operator has dealt with their disks. */
    private final List<String> retired;

    EraseJob(JobServices services, LeaseHeartbeat heartbeat, JobContext context, List<String> retired) {
        this.services = services;
        router = services.router();
        log = services.log();
        this.heartbeat = heartbeat;
        this.context = context;
        this.retired = retired;
    }

    Map<String, Object> run(@Nullable String tenant) {
        long deleted = 0;
        if (tenant != null) {
            context.progress(0, "deleting the tenant");
            deleted += deleteAll(route -> tenantsPoints(route, tenant));
        }
        context.progress(0.1, "deleting expired points");
        deleted += deleteAll(this::expiredPoints);
        context.progress(0.2, "asking the replicas");
        long sequence = step(this::requestErasure);
        Function<LogHead, Mono<List<String>>> poll = head -> unconfirmed(head.state(), sequence);
        for (List<String> unconfirmed = step(poll); !unconfirmed.isEmpty(); unconfirmed = step(poll)) {
            context.progress(0.3, Job.WAITING + " for " + String.join("; ", unconfirmed));
            context.await(Mono.delay(PeriodicTask.POLL_INTERVAL));
        }
        context.progress(0.9, "trimming the log");
        step(head -> Flux.fromIterable(head.state().streams())
                .concatMap(stream -> log.trim(head.state().id(), stream, sequence, sequence))
                .then(Mono.just(sequence)));
        return Map.of("sequence", sequence, "deleted", deleted);
    }

    /** Deletes the ids that each group lists, until no group returns a full list. Returns the number deleted. */
    private long deleteAll(Function<CollectionRoute, Flux<FilterCall.Selected>> list) {
        long deleted = 0;
        for (boolean more = true; more; ) {
            List<Integer> counts = step(head -> list.apply(CollectionRoute.at(head))
                    .concatMap(found -> services.writer()
                            .delete(head, found.ids(), found.sequence())
                            .thenReturn(found.ids().size()))
                    .collectList());
            deleted += counts.stream().mapToLong(count -> count).sum();
            more = counts.contains(DELETED_AT_ONCE);
        }
        return deleted;
    }

    private Flux<FilterCall.Selected> tenantsPoints(CollectionRoute route, String tenant) {
        FilterCall.Select select = new FilterCall.Select(
                MetadataFilter.Tenant.around(tenant, null), DELETED_AT_ONCE, null, new MetadataLimit(0));
        return Flux.fromIterable(route.groups())
                .concatMap(group -> services.transport().call(route.target(group), select));
    }

    private Flux<FilterCall.Selected> expiredPoints(CollectionRoute route) {
        return router.catalog()
                .filter(catalog -> catalog.expiring().contains(route.state().id()))
                .flatMapIterable(_ -> route.groups())
                .concatMap(group ->
                        services.transport().call(route.target(group), new FilterCall.FindExpired(DELETED_AT_ONCE)))
                .map(found -> new FilterCall.Selected(found.sequence(), found.ids(), new int[0]));
    }

    /** During a build this fails and is retried, since the backfill may yet append a deleted point to the log. */
    private Mono<Long> requestErasure(LogHead head) {
        return head.state().pending() != null
                ? Mono.error(ErrorCode.UNAVAILABLE.because("a build is under way"))
                : router.append(LogAppend.erase(head, System.currentTimeMillis()));
    }

    /** Emits a description of each replica that has not confirmed the erasure yet. */
    private Mono<List<String>> unconfirmed(CollectionState state, long sequence) {
        return heartbeat
                .refresh()
                .flatMap(members -> Flux.fromIterable(state.streams())
                        .concatMap(stream -> erasedUpTo(state, stream)
                                .flatMapMany(recorded -> unconfirmed(state, stream, members, recorded, sequence)))
                        .concatWith(Flux.fromStream(formerHolders(state, members, retired)))
                        .collectList());
    }

    /**
     * Emits, by node id, the sequence number up to which each replica has both erased its own files and checkpointed,
     * and so no longer needs the log.
     */
    private Mono<Map<String, Long>> erasedUpTo(CollectionState state, StreamId stream) {
        return Mono.zip(log.checkpoints(state.id(), stream), log.erasures(state.id(), stream), (saved, erased) -> {
            Map<String, Long> both = new HashMap<>(saved);
            both.replaceAll((node, sequence) -> Math.min(sequence, erased.getOrDefault(node, 0L)));
            return both;
        });
    }

    /**
     * Describes the unconfirmed replicas of one stream. The log's checkpoint records outlive the membership's entries,
     * so they name a replica however long its worker has been down.
     */
    private Flux<String> unconfirmed(
            CollectionState state, StreamId stream, List<Member> members, Map<String, Long> recorded, long sequence) {
        Map<String, NodeReport> present = new HashMap<>();
        Set<String> holders = new TreeSet<>(recorded.keySet());
        for (Member member : members) {
            if (member.node().follows(state.id(), stream)) {
                holders.add(member.node().id());
                if (member.present()) {
                    present.put(member.node().id(), member.node());
                }
            }
        }
        List<String> gone = holders.stream()
                .filter(id -> !present.containsKey(id) && isRetired(id))
                .toList();
        gone.forEach(holders::remove);
        Stream<String> unconfirmed = holders.isEmpty()
                ? Stream.of(stream.label() + ", which no worker serves")
                : holders.stream()
                        .filter(id -> recorded.getOrDefault(id, 0L) < sequence)
                        .map(id -> stream.label() + " at " + addressOf(id) + whyLate(present.get(id), state, stream));
        return Flux.fromIterable(gone)
                .concatMap(id -> log.forgetCheckpoint(state.id(), stream, id))
                .thenMany(Flux.fromStream(unconfirmed));
    }

    /**
     * Describes the workers that are down and may hold files of a shard or group that a build has removed. A worker
     * deletes such files, but only while it runs.
     */
    static Stream<String> formerHolders(CollectionState state, List<Member> members, List<String> retired) {
        return members.stream()
                .filter(member -> state.lastGeneration() > 0 && member.node().role() != Role.GATEWAY)
                .filter(member -> !member.present())
                .map(Member::node)
                .filter(node -> !retired.contains(addressOf(node.id())))
                .filter(node -> state.mayHaveUsed(node.role(), node.number())
                        || node.replicas().stream()
                                .anyMatch(replica -> replica.collection().equals(state.id())))
                .filter(node -> state.streams().stream().noneMatch(stream -> node.follows(state.id(), stream)))
                .map(node ->
                        "the worker at " + node.address() + ", which is away, and may have held it before a build");
    }

    private static String whyLate(@Nullable NodeReport node, CollectionState state, StreamId stream) {
        if (node == null) {
            return ", which is away";
        }
        return node.replica(state.id(), stream)
                .map(replica -> replica.problem() != null ? replica.problem() : replica.checkpointProblem())
                .map(problem -> ", which says: " + problem)
                .orElse("");
    }

    private boolean isRetired(String node) {
        return retired.contains(addressOf(node));
    }

    /** A worker's id is its role, an at sign and its address. */
    private static String addressOf(String node) {
        return node.substring(node.indexOf('@') + 1);
    }

    private <T> T step(Function<LogHead, Mono<T>> work) {
        return context.awaitIndefinitely(router.withHeadById(context.collectionId(), work));
    }
}
