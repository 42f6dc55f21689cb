package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Topology;
import java.util.List;
import java.util.stream.Stream;

/** A kind of fault, and when it is injected. */
record Fault(FaultKind kind, FaultTiming timing) {
    /** Returns every fault that can be injected in a topology. */
    static List<Fault> allIn(Topology topology) {
        return Stream.of(FaultKind.values())
                .filter(kind -> kind.occursIn(topology))
                .flatMap(kind -> kind.timings().stream().map(timing -> new Fault(kind, timing)))
                .filter(fault -> topology != Topology.STANDALONE || fault.timing() != FaultTiming.PEER_COPY)
                .toList();
    }

    boolean needsDisk() {
        return kind.needsDisk() || timing.needsDisk();
    }

    @Override
    public String toString() {
        return kind + " at " + timing;
    }
}
