package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.ServerProcess;
import java.util.List;

/**
 * An operation in progress on the servers, during which a fault is injected.
 *
 * @param participants the nodes that run it, the main one first
 * @param underWay tells, once the fault is in place, whether the operation was still running
 * @param release lets it continue, if it is blocked
 * @param finish checks its result and cleans up, once the fault has healed
 */
record ServerOperation(List<ServerProcess> participants, Await.Condition underWay, IoAction release, IoAction finish) {
    static final ServerOperation NONE = new ServerOperation(List.of(), () -> true, IoAction.NOTHING, IoAction.NOTHING);
}
