package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.RedisServers;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.util.List;

/** Faults that kill a process with SIGKILL, or pause it with SIGSTOP. */
final class ProcessFaults {
    private ProcessFaults() {}

    /** One time in five, a worker's peer replica is killed too. */
    static InjectedFault kill(Role role, FaultContext context, ServerOperation operation) {
        ServerProcess victim = context.victim(role, operation);
        List<ServerProcess> victims = role != Role.GATEWAY && context.oneIn(5)
                ? List.of(victim, context.deployment().peerOf(victim))
                : List.of(victim);
        victims.forEach(ServerProcess::kill);
        return new InjectedFault(victims.toString(), context.shortDelay(), () -> Deployment.start(victims));
    }

    static InjectedFault pause(Role role, FaultContext context, ServerOperation operation) throws IOException {
        ServerProcess victim = context.victim(role, operation);
        victim.signal("STOP");
        return new InjectedFault(victim.toString(), context.outageDuration(), () -> victim.signal("CONT"));
    }

    static InjectedFault killRedis(FaultContext context) {
        RedisServers redis = context.deployment().redis();
        redis.kill();
        return new InjectedFault("Redis", context.outageDuration(), redis::start);
    }

    static InjectedFault pauseRedis(FaultContext context) throws IOException {
        RedisServers redis = context.deployment().redis();
        redis.signal("STOP");
        return new InjectedFault("Redis", context.outageDuration(), () -> redis.signal("CONT"));
    }

    static InjectedFault killEverything(FaultContext context) {
        Deployment deployment = context.deployment();
        deployment.redis().kill();
        deployment.nodes().forEach(ServerProcess::kill);
        return new InjectedFault("every process", context.shortDelay(), () -> {
            deployment.redis().start();
            Deployment.start(deployment.nodes());
        });
    }
}
