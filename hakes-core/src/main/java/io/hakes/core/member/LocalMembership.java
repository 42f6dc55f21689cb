package io.hakes.core.member;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;

/**
 * The {@link Membership} of a standalone server, kept in memory. Leases never expire, since all roles share one
 * process.
 */
public final class LocalMembership implements Membership {
    private final Map<String, Member> members = new ConcurrentHashMap<>();

    @Override
    public Mono<Void> renew(NodeReport node, boolean leaving) {
        return Mono.fromRunnable(() -> members.put(node.id(), new Member(node, !leaving)));
    }

    @Override
    public Mono<List<Member>> members() {
        return Mono.fromSupplier(() -> List.copyOf(members.values()));
    }
}
