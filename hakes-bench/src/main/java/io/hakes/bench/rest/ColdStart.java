package io.hakes.bench.rest;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.WarmUp;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Measures how soon a server that has just become ready reaches its speed, under full load from the start. */
final class ColdStart {
    private static final double THRESHOLD = 0.8;
    private static final int SETTLED_TURNS = 10;

    private ColdStart() {}

    static void measure(String name, Server server) throws IOException {
        List<byte[]> searches = new RequestEncoder(server.testbed(), TrainedCollection.NAME).searches();
        Workload load = server.closedLoop(Server.FULL_LOAD, searches, 1);
        Report.line("%n%s, from a cold start at %d connections", name, Server.FULL_LOAD);
        List<Sample> samples = new ArrayList<>(requireNonNull(
                WarmUp.run(List.of(load), server.testbed().options().warmUp()).get(load)));
        Rounds settled = Rounds.run(List.of(load), SETTLED_TURNS, WarmUp.RUN_LENGTH);
        settled.rounds().forEach(round -> samples.add(round.of(load)));
        Spread rate = settled.spread(load, Sample::perSecond);
        Report.line(
                "  Reached %.0f%% of its settled %s searches a second after %.0f s",
                100 * THRESHOLD, rate.withRange(0), secondsToReach(samples, THRESHOLD * rate.median()));
    }

    /** Returns the time under load up to the end of the first run that was this fast. */
    private static double secondsToReach(List<Sample> samples, double perSecond) {
        double seconds = 0;
        for (Sample sample : samples) {
            seconds += sample.seconds();
            if (sample.perSecond() >= perSecond) {
                break;
            }
        }
        return seconds;
    }
}
