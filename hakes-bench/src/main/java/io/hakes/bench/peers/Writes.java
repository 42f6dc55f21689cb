package io.hakes.bench.peers;

import io.hakes.bench.peers.input.Points.Queries;
import io.hakes.bench.peers.input.Truth;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.measure.Worker;
import io.hakes.bench.peers.report.Results;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Inserts the spare points into one engine, alone and among searches, on all cores. Each load has a share of the points
 * and a time limit, since engines differ a hundredfold in how many they can take.
 */
final class Writes {
    static final int ROUNDS = 3;
    private static final Duration LIMIT = Duration.ofMillis(700);

    /** The warm-up takes one share of the spare points, and each round five. */
    private static final int SHARES = 1 + 5 * ROUNDS;

    private final Station station;
    private final int share;
    private final List<Timing> inserts = new ArrayList<>();
    private final List<Timing> fifth = new ArrayList<>();
    private final List<Timing> half = new ArrayList<>();

    Writes(Station station, int spare) {
        this.station = station;
        this.share = spare / SHARES;
        station.knob().child().call(worker -> {
            worker.engine().prepareForInserts();
            return true;
        });
        mix(50, 1);
    }

    void takeTurn() {
        fifth.add(mix(20, 1));
        half.add(mix(50, 2));
        inserts.add(mix(100, 2));
    }

    /** Checks recall against exact answers over all that the engine holds by now. */
    Results.Writes result(Truth before) {
        Knob knob = station.knob();
        int inserted = knob.child().call(Worker::inserted);
        double after = knob.sample(station.effort(), Queries.TEST, before.after(inserted))
                .recall();
        return new Results.Writes(station.result(), inserts, fifth, half, inserted, after);
    }

    private Timing mix(int percent, int shares) {
        return station.knob().mix(station.effort(), percent, shares * share, LIMIT);
    }
}
