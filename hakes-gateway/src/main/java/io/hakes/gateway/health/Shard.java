package io.hakes.gateway.health;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.member.Node;
import java.util.Comparator;

/** A refine shard or a filter group. Each worker of a cluster is a replica of one, for every collection that has it. */
record Shard(Role role, int number) implements Comparable<Shard> {
    private static final Comparator<Shard> ORDER =
            Comparator.comparing(Shard::role).thenComparingInt(Shard::number);

    static Shard of(Node worker) {
        return new Shard(worker.role(), worker.number());
    }

    String label() {
        return StreamId.label(role, number);
    }

    /** Returns the flags of {@code hakes serve} that start a replica of it. */
    String flags() {
        return "--role " + role.label() + (role == Role.FILTER ? " --group " : " --shard ") + number;
    }

    @Override
    public int compareTo(Shard other) {
        return ORDER.compare(this, other);
    }
}
