package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.core.collection.Role;
import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;

/** All that one fault has to work with. Its random numbers are its own, so its choices shift no later ones. */
record FaultContext(Deployment deployment, AdminClient admin, ClientLoad load, ReadClient reads, RandomGenerator random) {
    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    boolean oneIn(int times) {
        return random.nextInt(times) == 0;
    }

    /** Picks a node with this role, and a party to the activity if there is one. */
    ServerProcess victim(Role role, ServerOperation operation) {
        List<ServerProcess> parties = withRole(role, operation.participants());
        return any(parties.isEmpty() ? withRole(role, deployment.nodes()) : parties);
    }

    Duration shortDelay() {
        return Duration.ofMillis(random.nextInt(200, 1200));
    }

    /** Picks how long an outage lasts: on either side of a lease, and now and then past the 10 s limits on Redis. */
    Duration outageDuration() {
        return Duration.ofMillis(oneIn(10) && !deployment.isStandalone() ? 12_000 : random.nextInt(300, 3500));
    }

    static List<ServerProcess> withRole(Role role, List<ServerProcess> nodes) {
        return nodes.stream().filter(node -> node.hasRole(role)).toList();
    }
}
