package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.FaultyDisk.FailureMode;
import io.hakes.bench.faults.deployment.ServerProcess;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Faults of the disk under a running server. */
final class DiskFaults {
    private DiskFaults() {}

    /** Makes writes or syncs fail until one has, which on a worker may need a checkpoint. */
    static InjectedFault fail(FailureMode mode, FaultContext context, ServerOperation operation) throws IOException {
        Deployment deployment = context.deployment();
        ServerProcess node = operation.participants().stream()
                .filter(deployment.holders()::contains)
                .findFirst()
                .orElse(context.any(deployment.holders()));
        String files = deployment.isStandalone() && context.oneIn(2)
                ? context.any(List.of("log/*", "registry*", "filter/*", "refine/*"))
                : "*";
        node.disk().begin(mode, files);
        return new InjectedFault(node + ", files " + files, context.shortDelay(), () -> {
            Await.until("the disk has failed", () -> {
                context.admin().gateway().post(AdminClient.COLLECTION + "/jobs", AdminClient.CHECKPOINT);
                return node.disk().wasTriggered(mode);
            });
            Await.sleep(context.shortDelay());
            node.disk().end(mode);
            // Half the time the server is killed, and must recover from what the failure left on the disk.
            if (context.oneIn(2)
                    || context.admin().probeWrite(context.admin().gateway()).contains("until a restart")) {
                node.kill();
                Deployment.start(List.of(node));
            }
        });
    }

    /** Makes a standalone server die half way through an append. */
    static InjectedFault tearLog(FaultContext context) throws IOException {
        ServerProcess server = context.admin().gateway();
        ServerProcess.LogTail log = server.tailLog();
        // Not the draft of a new segment, which a restart has no need to repair.
        server.disk().begin(FailureMode.TEAR, "*.log");
        Await.until("the server has died", () -> !server.isAlive());
        server.disk().end(FailureMode.TEAR);
        return new InjectedFault(server.toString(), Duration.ZERO, () -> {
            Deployment.start(List.of(server));
            Await.until("the server says that it has repaired its log", () -> log.contains("unfinished write"));
        });
    }
}
