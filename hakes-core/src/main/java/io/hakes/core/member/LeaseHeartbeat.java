package io.hakes.core.member;

import io.hakes.core.error.HakesException;
import io.hakes.core.task.PeriodicTask;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Renews one node's lease and reads the member list, periodically and on its own thread. The last list stays available
 * to any thread during an outage of Redis.
 */
public final class LeaseHeartbeat implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LeaseHeartbeat.class);

    private final Membership membership;
    private final Supplier<NodeReport> self;
    private final PeriodicTask heartbeat;
    private final MembershipStability stability = new MembershipStability(System.nanoTime());
    private volatile List<Member> members = List.of();
    private volatile @Nullable String failure;

    public LeaseHeartbeat(Membership membership, Supplier<NodeReport> self) {
        this.membership = membership;
        this.self = self;
        heartbeat = new PeriodicTask(
                "heartbeat", PeriodicTask.POLL_INTERVAL, () -> refresh().block());
    }

    public void start() {
        heartbeat.start();
    }

    public String id() {
        return self.get().id();
    }

    public List<Member> members() {
        return members;
    }

    /**
     * Tells whether a node can be treated as dead: it has no lease in a list that {@link #refresh} has just emitted,
     * and no recent outage of Redis explains that.
     */
    public boolean isGone(String node, List<Member> fresh) {
        return stability.isStable()
                && fresh.stream()
                        .noneMatch(
                                member -> member.present() && member.node().id().equals(node));
    }

    /** Returns why the list of members is out of date, if it is. */
    public Optional<String> outage() {
        return Optional.ofNullable(failure)
                .or(() -> stability.hasTimedOut(System.nanoTime()) && !members.isEmpty()
                        ? Optional.of("Redis does not answer")
                        : Optional.empty());
    }

    /** Renews the lease now, and emits the members. */
    public Mono<List<Member>> refresh() {
        return Mono.defer(() -> membership.renew(self.get(), false))
                .then(membership.members())
                .doOnNext(fresh -> {
                    members = fresh;
                    failure = null;
                    stability.recordRenewal(System.nanoTime());
                })
                .doOnError(error -> failure = HakesException.describe(error));
    }

    @Override
    public void close() {
        heartbeat.close();
        try {
            membership.renew(self.get(), true).block();
        } catch (HakesException e) {
            LOG.debug("The lease is left to run out", e);
        }
    }
}
