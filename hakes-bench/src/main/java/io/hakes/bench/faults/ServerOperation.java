package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.ServerProcess;
import java.util.List;

/**
 * Something that the system is doing, for a fault to be aimed at.
 *
 * @param participants the nodes that do it, the chief one first
 * @param underWay tells, once the fault is in place, whether it came in time
 * @param release lets it go on, if it is being held
 * @param finish checks its result and clears up, once the fault has healed
 */
record ServerOperation(List<ServerProcess> participants, Await.Condition underWay, IoAction release, IoAction finish) {
    static final ServerOperation NONE = new ServerOperation(List.of(), () -> true, IoAction.NOTHING, IoAction.NOTHING);
}
