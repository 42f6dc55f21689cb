package io.hakes.bench.peers;

import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.input.GroundTruth;
import io.hakes.bench.peers.input.MappedPoints.Queries;
import io.hakes.bench.peers.measure.Bracket;
import io.hakes.bench.peers.measure.EngineDriver;
import io.hakes.bench.peers.measure.EngineProcess;
import io.hakes.bench.peers.measure.Sweep;
import io.hakes.bench.peers.report.PeerResults;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One peer's part in a comparison: its builds, the settings chosen from them, and their timings. */
final class PeerRun implements AutoCloseable {
    private static final Duration JIT_TIME = Duration.ofMillis(1_500);
    private static final int FIRST_GUESS = 32;

    /** The plot's extra points, as steps along the axis from the effort that reaches a level. */
    private static final int[] FURTHER = {-4, 3};

    private record Level(double recall, CurvePoint below, CurvePoint above) {}

    private record Place(RemoteAxis remoteAxis, int effort) {}

    private final Peer peer;
    private final List<EngineProcess> processes = new ArrayList<>();
    private final List<EngineDriver.Built> builds = new ArrayList<>();
    private final List<RemoteAxis> axes = new ArrayList<>();
    private final List<Level> levels = new ArrayList<>();
    private final Map<Place, CurvePoint> curve = new LinkedHashMap<>();
    private @Nullable WriteLoads writes;

    PeerRun(Peer peer) {
        this.peer = peer;
    }

    Peer peer() {
        return peer;
    }

    /** Builds the engine in a process, which this object then owns. */
    EngineDriver.Built build(EngineProcess process, Engine.Build build) {
        processes.add(process);
        builds.add(process.call(driver -> driver.open(build)));
        return builds.getLast();
    }

    /** Chooses a build and an axis for each level on the validation queries, and ends the other builds' processes. */
    void sweep(GroundTruth validation, GroundTruth test) {
        for (int i = 0; i < processes.size(); i++) {
            EngineProcess process = processes.get(i);
            EngineDriver.Built built = builds.get(i);
            List<RemoteAxis> own = process.call(driver -> driver.engine().axes()).stream()
                    .map(axis -> new RemoteAxis(process, built, axis, validation))
                    .toList();
            // Native code needs no JIT, and each axis may take a path of its own.
            Duration each = (peer.isNative() ? JIT_TIME.dividedBy(10) : JIT_TIME).dividedBy(own.size());
            own.forEach(remoteAxis -> remoteAxis.warmUp(FIRST_GUESS, each));
            axes.addAll(own);
        }
        int guess = FIRST_GUESS;
        for (double level : PeerResults.LEVELS) {
            Optional<Sweep.Choice<RemoteAxis>> best = Sweep.bestWithMargin(level, axes, guess);
            if (best.isPresent()) {
                int effort = best.get().bracket().above().effort();
                place(level, best.get().axis(), effort, test);
                guess = 3 * effort;
            }
        }
        processes.stream()
                .filter(process ->
                        curve.keySet().stream().noneMatch(place -> process.equals(place.remoteAxis.process())))
                .forEach(EngineProcess::close);
        if (!peer.isNative()) {
            // Code that runs once a query needs tens of thousands of them, and the least effort gets through the most.
            levels.stream()
                    .map(level -> level.above.remoteAxis())
                    .distinct()
                    .forEach(remoteAxis -> remoteAxis.warmUp(remoteAxis.efforts()[0], JIT_TIME));
        }
    }

    /** Times the points that the figures come from, and in the first round those that only the plot shows. */
    void timeSearches(int round) {
        for (CurvePoint curvePoint : curve.values()) {
            if (round == 0
                    || levels.stream()
                            .anyMatch(level -> level.below.equals(curvePoint) || level.above.equals(curvePoint))) {
                curvePoint.timeRound();
            }
        }
    }

    /** Runs writes at the least effort that reached the highest level, if any did. */
    void timeWrites(int spare) {
        if (writes == null && !levels.isEmpty() && levels.getLast().recall == PeerResults.HIGH) {
            writes = new WriteLoads(levels.getLast().above, spare);
        }
        if (writes != null) {
            writes.timeRound();
        }
    }

    PeerResults.Entry result(GroundTruth test) {
        return new PeerResults.Entry(
                peer.toString(),
                builds,
                levels.stream().map(PeerRun::result).toList(),
                curve.values().stream().map(CurvePoint::result).toList(),
                writes == null ? null : writes.result(test));
    }

    @Override
    public void close() {
        processes.forEach(EngineProcess::close);
    }

    /** Adds the curve's points around a level. The test queries decide only where the chosen axis is sampled. */
    private void place(double level, RemoteAxis remoteAxis, int guess, GroundTruth test) {
        int[] efforts = remoteAxis.efforts();
        Bracket.find(level, efforts, guess, 0, effort -> remoteAxis.sample(effort, Queries.TEST, test))
                .ifPresent(bracket -> {
                    int above = bracket.above().effort();
                    levels.add(new Level(
                            level,
                            pointAt(remoteAxis, bracket.below().effort(), test),
                            pointAt(remoteAxis, above, test)));
                    for (int steps : FURTHER) {
                        pointAt(
                                remoteAxis,
                                efforts[
                                        Math.clamp(
                                                Bracket.indexOf(efforts, above) + (long) steps, 0, efforts.length - 1)],
                                test);
                    }
                });
    }

    private CurvePoint pointAt(RemoteAxis remoteAxis, int effort, GroundTruth test) {
        return curve.computeIfAbsent(
                new Place(remoteAxis, effort),
                _ -> new CurvePoint(remoteAxis, remoteAxis.sample(effort, Queries.TEST, test)));
    }

    private static PeerResults.Level result(Level level) {
        CurvePoint below = level.below;
        CurvePoint above = level.above;
        return new PeerResults.Level(
                level.recall,
                above.remoteAxis().built(),
                above.remoteAxis().label(above.effort()),
                new Bracket(level.recall, below.median(below.oneThread()), above.median(above.oneThread())).timing(),
                new Bracket(level.recall, below.median(below.allCores()), above.median(above.allCores())).timing());
    }
}
