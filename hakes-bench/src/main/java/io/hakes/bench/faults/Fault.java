package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Topology;
import java.util.List;
import java.util.stream.Stream;

/** A kind of fault at a moment. */
record Fault(Kind kind, Moment moment) {
    /** Returns every fault that a topology can suffer. */
    static List<Fault> allIn(Topology topology) {
        return Stream.of(Kind.values())
                .filter(kind -> kind.occursIn(topology))
                .flatMap(kind -> kind.moments().stream().map(moment -> new Fault(kind, moment)))
                .filter(fault -> topology != Topology.STANDALONE || fault.moment() != Moment.PEER_COPY)
                .toList();
    }

    boolean needsDisk() {
        return kind.needsDisk() || moment.needsDisk();
    }

    @Override
    public String toString() {
        return kind + " at " + moment;
    }
}
