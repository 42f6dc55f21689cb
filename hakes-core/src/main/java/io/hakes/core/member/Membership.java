package io.hakes.core.member;

import java.util.List;
import reactor.core.publisher.Mono;

/** The list of nodes: in memory for a standalone server, in Redis for a cluster. */
public interface Membership {

    /** Records what a node says, and extends its lease or, if it is leaving, ends it. */
    Mono<Void> renew(NodeReport node, boolean leaving);

    Mono<List<Member>> members();
}
