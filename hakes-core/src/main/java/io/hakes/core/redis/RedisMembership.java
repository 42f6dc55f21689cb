package io.hakes.core.redis;

import io.hakes.core.collection.StoredJson;
import io.hakes.core.member.Member;
import io.hakes.core.member.Membership;
import io.hakes.core.member.NodeReport;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import reactor.core.publisher.Mono;

/**
 * The {@link Membership} of a cluster, kept in one Redis hash. Leases are timed by Redis's clock, so the nodes' own
 * clocks need not agree.
 */
public final class RedisMembership implements Membership {
    private static final RedisScripts.Script RENEW = RedisScripts.Script.named("member-renew");
    private static final RedisScripts.Script LIST = RedisScripts.Script.named("member-list");
    private static final List<String> KEY = List.of("hakes:nodes");
    private final RedisScripts redis;
    private final Duration lease;

    /** How long an absent node stays in the list. The log is kept for it during that time, if there is room. */
    private final Duration retention;

    public RedisMembership(RedisScripts redis, Duration lease, Duration retention) {
        this.retention = retention;
        this.redis = redis;
        this.lease = lease;
    }

    @Override
    public Mono<Void> renew(NodeReport node, boolean leaving) {
        return redis.run(RENEW, KEY, List.of(node.id(), leaving ? 0 : lease.toMillis(), StoredJson.write(node)))
                .then();
    }

    @Override
    public Mono<List<Member>> members() {
        return redis.run(LIST, KEY, List.of(retention.toMillis()))
                .map(reply -> IntStream.range(0, reply.size() / 2)
                        .mapToObj(i -> new Member(
                                StoredJson.read(reply.get(2 * i + 1), NodeReport.class),
                                RedisScripts.text(reply.get(2 * i)).equals("present")))
                        .toList());
    }
}
