package io.hakes.bench.peers;

import io.hakes.bench.peers.measure.EffortSample;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.report.PeerResults;
import java.util.ArrayList;
import java.util.List;

/** A point on a peer's curve, with its recall on the test queries and its timings from each round so far. */
record CurvePoint(RemoteAxis remoteAxis, int effort, double recall, List<Timing> oneThread, List<Timing> allCores) {

    CurvePoint(RemoteAxis remoteAxis, EffortSample test) {
        this(remoteAxis, test.effort(), test.recall(), new ArrayList<>(), new ArrayList<>());
    }

    void timeRound() {
        oneThread.add(remoteAxis.time(effort, 1));
        allCores.add(remoteAxis.time(effort, RemoteAxis.CORES));
    }

    EffortSample median(List<Timing> rounds) {
        return new EffortSample(effort, recall, Timing.median(rounds));
    }

    PeerResults.Point result() {
        return new PeerResults.Point(remoteAxis.built().build(), remoteAxis.label(effort), recall, oneThread, allCores);
    }
}
