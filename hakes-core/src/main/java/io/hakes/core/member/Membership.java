package io.hakes.core.member;

import java.util.List;
import reactor.core.publisher.Mono;

/** The list of a cluster's nodes and their leases: in memory for a standalone server, in Redis for a cluster. */
public interface Membership {

    /** Stores a node's report, and extends its lease or, if it is leaving, ends it. */
    Mono<Void> renew(NodeReport node, boolean leaving);

    Mono<List<Member>> members();
}
