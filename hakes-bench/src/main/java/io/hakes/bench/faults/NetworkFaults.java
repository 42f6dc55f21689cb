package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.FaultyProxy;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Faults of the network, which are injected through each connection's {@link FaultyProxy}. */
final class NetworkFaults {
    /** How Redis's reply to an append that it has applied begins. No other script returns "ok" and a number. */
    private static final String APPLIED = "*2\r\n$2\r\nok\r\n";

    private NetworkFaults() {}

    static InjectedFault cut(FaultContext context, ServerOperation operation) {
        return impair(context, operation, FaultyProxy::cut);
    }

    static InjectedFault stall(FaultContext context, ServerOperation operation) {
        return impair(context, operation, FaultyProxy::stall);
    }

    static InjectedFault slow(FaultContext context, ServerOperation operation) {
        Duration delay = Duration.ofMillis(context.random().nextInt(20, 400));
        return impair(context, operation, link -> link.slow(delay));
    }

    /** The gateway must send the append again. If the link then stays down for long, it has to give up in doubt. */
    static InjectedFault loseReply(FaultContext context, ServerOperation operation) throws IOException {
        FaultyProxy link = context.victim(Role.GATEWAY, operation).toRedis();
        link.loseReplies(context.random().nextInt(1, 4), APPLIED);
        Await.until("the replies are lost", link::hasLostReplies);
        if (context.oneIn(2)) {
            link.cut();
        }
        return new InjectedFault(link.toString(), context.outageDuration(), link::heal);
    }

    /** Impairs a node's connections to Redis, the calls to the node, or both. */
    private static InjectedFault impair(FaultContext context, ServerOperation operation, Consumer<FaultyProxy> harm) {
        boolean aimed = !operation.participants().isEmpty() && !context.oneIn(3);
        ServerProcess node = context.any(
                aimed ? operation.participants() : context.deployment().nodes());
        List<FaultyProxy> links = node.hasRole(Role.GATEWAY)
                ? List.of(node.toRedis())
                : context.any(
                        List.of(List.of(node.toRedis()), List.of(node.calls()), List.of(node.toRedis(), node.calls())));
        links.forEach(harm);
        return new InjectedFault(links.toString(), context.outageDuration(), () -> links.forEach(FaultyProxy::heal));
    }
}
