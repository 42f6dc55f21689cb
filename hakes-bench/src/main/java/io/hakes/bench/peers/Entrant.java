package io.hakes.bench.peers;

import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.input.Points.Queries;
import io.hakes.bench.peers.input.Truth;
import io.hakes.bench.peers.measure.Bracket;
import io.hakes.bench.peers.measure.Child;
import io.hakes.bench.peers.measure.Sweep;
import io.hakes.bench.peers.measure.Worker;
import io.hakes.bench.peers.report.Results;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One peer's way through a comparison: its builds, the settings chosen from them, and their timings. */
final class Entrant implements AutoCloseable {
    private static final Duration JIT_TIME = Duration.ofMillis(1_500);
    private static final int FIRST_GUESS = 32;

    /** Where the plot has a point besides the two around each level, in steps along that level's dial. */
    private static final int[] FURTHER = {-4, 3};

    private record Level(double recall, Station below, Station above) {}

    private record Place(Knob knob, int effort) {}

    private final Peer peer;
    private final List<Child> children = new ArrayList<>();
    private final List<Worker.Built> builds = new ArrayList<>();
    private final List<Knob> knobs = new ArrayList<>();
    private final List<Level> levels = new ArrayList<>();
    private final Map<Place, Station> curve = new LinkedHashMap<>();
    private @Nullable Writes writes;

    Entrant(Peer peer) {
        this.peer = peer;
    }

    Peer peer() {
        return peer;
    }

    /** Takes the child over, and has it build. */
    Worker.Built build(Child child, Engine.Build build) {
        children.add(child);
        builds.add(child.call(worker -> worker.open(build)));
        return builds.getLast();
    }

    /** Chooses a build and a dial for each level on the validation queries, and lets the other builds go. */
    void sweep(Truth validation, Truth test) {
        for (int i = 0; i < children.size(); i++) {
            Child child = children.get(i);
            Worker.Built built = builds.get(i);
            List<Knob> own = child.call(worker -> worker.engine().dials()).stream()
                    .map(dial -> new Knob(child, built, dial, validation))
                    .toList();
            // Native code needs no JIT, and each dial may take a path of its own.
            Duration each = (peer.isNative() ? JIT_TIME.dividedBy(10) : JIT_TIME).dividedBy(own.size());
            own.forEach(knob -> knob.warmUp(FIRST_GUESS, each));
            knobs.addAll(own);
        }
        int guess = FIRST_GUESS;
        for (double level : Results.LEVELS) {
            Optional<Sweep.Choice<Knob>> best = Sweep.bestWithRoom(level, knobs, guess);
            if (best.isPresent()) {
                int effort = best.get().bracket().above().effort();
                place(level, best.get().dial(), effort, test);
                guess = 3 * effort;
            }
        }
        children.stream()
                .filter(child -> curve.keySet().stream().noneMatch(place -> child.equals(place.knob.child())))
                .forEach(Child::close);
        if (!peer.isNative()) {
            // Code that runs once a query needs tens of thousands of them, and the least effort gets through the most.
            levels.stream()
                    .map(level -> level.above.knob())
                    .distinct()
                    .forEach(knob -> knob.warmUp(knob.efforts()[0], JIT_TIME));
        }
    }

    /** Times the points that the figures come from, and in the first round those that only the plot shows. */
    void takeTurn(int round) {
        for (Station station : curve.values()) {
            if (round == 0
                    || levels.stream().anyMatch(level -> level.below.equals(station) || level.above.equals(station))) {
                station.takeTurn();
            }
        }
    }

    /** Runs writes at the least effort that reached the highest level, if any did. */
    void takeWritingTurn(int spare) {
        if (writes == null && !levels.isEmpty() && levels.getLast().recall == Results.HIGH) {
            writes = new Writes(levels.getLast().above, spare);
        }
        if (writes != null) {
            writes.takeTurn();
        }
    }

    Results.Entry result(Truth test) {
        return new Results.Entry(
                peer.toString(),
                builds,
                levels.stream().map(Entrant::result).toList(),
                curve.values().stream().map(Station::result).toList(),
                writes == null ? null : writes.result(test));
    }

    @Override
    public void close() {
        children.forEach(Child::close);
    }

    /** The test queries choose nothing but where the chosen dial's curve is sampled. */
    private void place(double level, Knob knob, int guess, Truth test) {
        int[] efforts = knob.efforts();
        Bracket.find(level, efforts, guess, 0, effort -> knob.sample(effort, Queries.TEST, test))
                .ifPresent(bracket -> {
                    int above = bracket.above().effort();
                    levels.add(new Level(
                            level, station(knob, bracket.below().effort(), test), station(knob, above, test)));
                    for (int steps : FURTHER) {
                        station(
                                knob,
                                efforts[Math.clamp(Bracket.rung(efforts, above) + (long) steps, 0, efforts.length - 1)],
                                test);
                    }
                });
    }

    private Station station(Knob knob, int effort, Truth test) {
        return curve.computeIfAbsent(
                new Place(knob, effort), _ -> new Station(knob, knob.sample(effort, Queries.TEST, test)));
    }

    private static Results.Level result(Level level) {
        Station below = level.below;
        Station above = level.above;
        return new Results.Level(
                level.recall,
                above.knob().built(),
                above.knob().label(above.effort()),
                new Bracket(level.recall, below.median(below.oneThread()), above.median(above.oneThread())).timing(),
                new Bracket(level.recall, below.median(below.allCores()), above.median(above.allCores())).timing());
    }
}
