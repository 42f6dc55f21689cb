package io.hakes.gateway.health;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.member.NodeReport;
import java.util.Comparator;

/**
 * Identifies a refine shard or a filter group across collections. Each worker of a cluster belongs to one, and holds a
 * replica of it for every collection that has it.
 */
record ReplicaSet(Role role, int number) implements Comparable<ReplicaSet> {
    private static final Comparator<ReplicaSet> ORDER =
            Comparator.comparing(ReplicaSet::role).thenComparingInt(ReplicaSet::number);

    static ReplicaSet of(NodeReport worker) {
        return new ReplicaSet(worker.role(), worker.number());
    }

    String label() {
        return StreamId.label(role, number);
    }

    /** Returns the flags of {@code hakes serve} that start a replica of it. */
    String flags() {
        return "--role " + role.label() + (role == Role.FILTER ? " --group " : " --shard ") + number;
    }

    @Override
    public int compareTo(ReplicaSet other) {
        return ORDER.compare(this, other);
    }
}
