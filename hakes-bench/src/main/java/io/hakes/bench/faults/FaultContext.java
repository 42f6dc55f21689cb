package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.core.collection.Role;
import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;

/** What the injection of one fault can use. It has its own random generator, so its choices change no later fault's. */
record FaultContext(
        Deployment deployment, AdminClient admin, ClientLoad load, ReadClient reads, RandomGenerator random) {
    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    boolean oneIn(int times) {
        return random.nextInt(times) == 0;
    }

    /** Picks a node with this role, preferring one that takes part in the operation. */
    ServerProcess victim(Role role, ServerOperation operation) {
        List<ServerProcess> parties = withRole(role, operation.participants());
        return any(parties.isEmpty() ? withRole(role, deployment.nodes()) : parties);
    }

    Duration shortDelay() {
        return Duration.ofMillis(random.nextInt(200, 1200));
    }

    /** Picks how long an outage lasts: shorter or longer than a lease, and sometimes beyond Redis's 10 s timeouts. */
    Duration outageDuration() {
        return Duration.ofMillis(oneIn(10) && !deployment.isStandalone() ? 12_000 : random.nextInt(300, 3500));
    }

    static List<ServerProcess> withRole(Role role, List<ServerProcess> nodes) {
        return nodes.stream().filter(node -> node.hasRole(role)).toList();
    }
}
