package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Rig;
import io.hakes.core.collection.Role;
import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;

/** All that one fault has to work with. Its random numbers are its own, so its choices shift no later ones. */
record Scene(Rig rig, Operator operator, Load load, Reads reads, RandomGenerator random) {
    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    boolean oneIn(int times) {
        return random.nextInt(times) == 0;
    }

    /** Picks a node with this role, and a party to the activity if there is one. */
    Node victim(Role role, Activity activity) {
        List<Node> parties = withRole(role, activity.parties());
        return any(parties.isEmpty() ? withRole(role, rig.nodes()) : parties);
    }

    Duration moment() {
        return Duration.ofMillis(random.nextInt(200, 1200));
    }

    /** Picks how long an outage lasts: on either side of a lease, and now and then past the 10 s limits on Redis. */
    Duration outage() {
        return Duration.ofMillis(oneIn(10) && !rig.isStandalone() ? 12_000 : random.nextInt(300, 3500));
    }

    static List<Node> withRole(Role role, List<Node> nodes) {
        return nodes.stream().filter(node -> node.plays(role)).toList();
    }
}
