package io.hakes.bench.peers;

import io.hakes.bench.peers.measure.Sample;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.report.Results;
import java.util.ArrayList;
import java.util.List;

/** A point on a peer's curve, with its recall on the test queries and its timings from each round so far. */
record Station(Knob knob, int effort, double recall, List<Timing> oneThread, List<Timing> allCores) {

    Station(Knob knob, Sample test) {
        this(knob, test.effort(), test.recall(), new ArrayList<>(), new ArrayList<>());
    }

    void takeTurn() {
        oneThread.add(knob.time(effort, 1));
        allCores.add(knob.time(effort, Knob.CORES));
    }

    Sample median(List<Timing> rounds) {
        return new Sample(effort, recall, Timing.median(rounds));
    }

    Results.Point result() {
        return new Results.Point(knob.built().build(), knob.label(effort), recall, oneThread, allCores);
    }
}
