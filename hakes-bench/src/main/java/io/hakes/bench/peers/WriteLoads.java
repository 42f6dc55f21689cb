package io.hakes.bench.peers;

import io.hakes.bench.peers.input.GroundTruth;
import io.hakes.bench.peers.input.MappedPoints.Queries;
import io.hakes.bench.peers.measure.EngineDriver;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.report.PeerResults;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Inserts the spare points into one engine, alone and among searches, on all cores. Each load has a share of the points
 * and a time limit, since engines differ a hundredfold in how many they can take.
 */
final class WriteLoads {
    static final int ROUNDS = 3;
    private static final Duration LIMIT = Duration.ofMillis(700);

    /** The warm-up takes one share of the spare points, and each round five. */
    private static final int SHARES = 1 + 5 * ROUNDS;

    private final CurvePoint curvePoint;
    private final int share;
    private final List<Timing> inserts = new ArrayList<>();
    private final List<Timing> fifth = new ArrayList<>();
    private final List<Timing> half = new ArrayList<>();

    WriteLoads(CurvePoint curvePoint, int spare) {
        this.curvePoint = curvePoint;
        this.share = spare / SHARES;
        curvePoint.remoteAxis().process().call(driver -> {
            driver.engine().prepareForInserts();
            return true;
        });
        mix(50, 1);
    }

    void timeRound() {
        fifth.add(mix(20, 1));
        half.add(mix(50, 2));
        inserts.add(mix(100, 2));
    }

    /** Checks recall against exact answers over all that the engine holds by now. */
    PeerResults.Writes result(GroundTruth before) {
        RemoteAxis remoteAxis = curvePoint.remoteAxis();
        int inserted = remoteAxis.process().call(EngineDriver::inserted);
        double after = remoteAxis
                .sample(curvePoint.effort(), Queries.TEST, before.after(inserted))
                .recall();
        return new PeerResults.Writes(curvePoint.result(), inserts, fifth, half, inserted, after);
    }

    private Timing mix(int percent, int shares) {
        return curvePoint.remoteAxis().mix(curvePoint.effort(), percent, shares * share, LIMIT);
    }
}
