package io.hakes.gateway.route;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.wire.StageClient;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import reactor.core.publisher.Mono;

/**
 * The {@link StageTransport} of a cluster. It sends each call to one replica of the target group or shard, and fails
 * over to the next replica if that one cannot answer. Thread-safe.
 */
public final class FailoverTransport implements StageTransport {
    /**
     * The errors after which another replica is tried. If several replicas fail, the caller gets the error that is
     * latest in this list, because it can do the most about that one.
     */
    private static final List<ErrorCode> FAILOVER_ERRORS =
            List.of(ErrorCode.INTERNAL, ErrorCode.UNAVAILABLE, ErrorCode.OVERLOADED, ErrorCode.STALE);

    private final LeaseHeartbeat heartbeat;
    private final StageClient client;
    private final NodeGuards guards;
    private volatile RoutingTable table = new RoutingTable(List.of(), new ConcurrentHashMap<>());

    private record Key(String collection, StreamId stream) {}

    /** Caches the replicas of each stream that has been called. It is replaced whenever the member list is. */
    private record RoutingTable(List<Member> members, Map<Key, Replicas> replicas) {}

    /**
     * A stream's replicas.
     *
     * @param ranked the most likely to answer first
     * @param best how many at the front rank equally, and so share the load
     */
    private record Replicas(List<NodeGuard> ranked, int best) {
        /** Returns them in the order in which one call is to try them. */
        List<NodeGuard> shuffled() {
            if (best < 2) {
                return ranked;
            }
            List<NodeGuard> order = new ArrayList<>(ranked);
            Collections.shuffle(order.subList(0, best), ThreadLocalRandom.current());
            return order;
        }
    }

    public FailoverTransport(LeaseHeartbeat heartbeat, StageClient client, NodeGuards guards) {
        this.heartbeat = heartbeat;
        this.client = client;
        this.guards = guards;
    }

    @Override
    public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
        return Mono.defer(() -> {
            Replicas known = replicas(heartbeat.members(), target);
            return known.best() > 0
                    ? call(known, target, call)
                    : heartbeat.refresh().flatMap(members -> call(replicas(members, target), target, call));
        });
    }

    private <R> Mono<R> call(Replicas replicas, CallTarget target, StageCall<R> call) {
        return replicas.best() == 0
                ? Mono.error(ErrorCode.UNAVAILABLE.because(
                        "no worker serves " + target.stream().label()))
                : attempt(replicas.shuffled(), target, call);
    }

    private <R> Mono<R> attempt(List<NodeGuard> replicas, CallTarget target, StageCall<R> call) {
        NodeGuard replica = replicas.getFirst();
        Mono<R> answer = replica.guard(client.call(replica.address(), target, call), call.isHeavy(), target.stream());
        return replicas.size() == 1
                ? answer
                : answer.onErrorResume(
                        error -> rank(error) >= 0,
                        error -> attempt(replicas.subList(1, replicas.size()), target, call)
                                .onErrorMap(later -> rank(later) >= 0 && rank(later) <= rank(error) ? error : later));
    }

    private static int rank(Throwable error) {
        return error instanceof HakesException known ? FAILOVER_ERRORS.indexOf(known.code()) : -1;
    }

    @SuppressWarnings("ReferenceEquality") // Each heartbeat makes a new list, and comparing contents costs too much.
    private Replicas replicas(List<Member> members, CallTarget target) {
        RoutingTable current = table;
        if (current.members() != members) {
            current = new RoutingTable(members, new ConcurrentHashMap<>());
            table = current;
            guards.update(members.stream().map(Member::node).toList());
        }
        return current.replicas()
                .computeIfAbsent(new Key(target.collection(), target.stream()), key -> rankReplicas(members, key));
    }

    private Replicas rankReplicas(List<Member> members, Key key) {
        List<Member> ranked = members.stream()
                .filter(member -> member.node().follows(key.collection(), key.stream()))
                .sorted(Comparator.comparingInt(member -> penalty(member, key)))
                .toList();
        long best = ranked.stream()
                .filter(member -> penalty(member, key) == penalty(ranked.getFirst(), key))
                .count();
        return new Replicas(
                ranked.stream()
                        .map(member -> guards.of(member.node().address()))
                        .toList(),
                (int) best);
    }

    /**
     * Ranks a replica; lower is better. Members without a lease are tried last but not excluded, because after an
     * outage of Redis the leases have expired although the workers are alive.
     */
    private static int penalty(Member member, Key key) {
        boolean ready = member.node().serves(key.collection(), key.stream());
        return (member.present() ? 0 : 2) + (ready ? 0 : 1);
    }
}
