package io.hakes.bench.peers;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.input.Points.Queries;
import io.hakes.bench.peers.input.Truth;
import io.hakes.bench.peers.input.Workload;
import io.hakes.bench.peers.measure.Child;
import io.hakes.bench.peers.measure.ComputeLoop;
import io.hakes.bench.peers.measure.Worker;
import io.hakes.bench.peers.report.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import org.springframework.util.FileSystemUtils;

/** One run. Only one engine works at a time, and they take turns round by round, so that noise hits all alike. */
final class Comparison implements AutoCloseable {
    private final Workload workload;
    private final Plan plan;
    private final String run = UUID.randomUUID().toString();
    private final Path scratch;
    private final List<Entrant> entrants = new ArrayList<>();
    private final Map<String, String> leftOut = new LinkedHashMap<>();

    Comparison(Workload workload, Plan plan) throws IOException {
        this.workload = workload;
        this.plan = plan;
        this.scratch = Files.createDirectory(workload.folder().resolve("scratch-" + run));
    }

    /** Fills the cache, and tells whether every peer could be built. */
    boolean buildOnly() throws IOException {
        for (Peer peer : plan.peers()) {
            try (Entrant entrant = new Entrant(peer)) {
                build(entrant);
            }
        }
        workload.truth(Queries.VALIDATION);
        workload.truth(Queries.TEST);
        return leftOut.isEmpty();
    }

    Results run() throws IOException {
        Truth validation = workload.truth(Queries.VALIDATION);
        Truth test = workload.truth(Queries.TEST);
        for (Peer peer : plan.peers()) {
            Entrant entrant = new Entrant(peer);
            entrants.add(entrant);
            if (build(entrant)) {
                Report.timed(peer + ": swept", () -> attempt(entrant, () -> entrant.sweep(validation, test)));
            }
        }
        List<Double> scaling = new ArrayList<>();
        for (int round = 0; round < plan.rounds; round++) {
            int number = round;
            scaling.add(ComputeLoop.scaling(Knob.CORES));
            takeTurns("Searches, round " + (round + 1), entrant -> entrant.takeTurn(number));
        }
        int spare = workload.points().shape().spare();
        for (int round = 0; round < (plan.searchesOnly ? 0 : Writes.ROUNDS); round++) {
            takeTurns("Writes, round " + (round + 1), entrant -> entrant.takeWritingTurn(spare));
        }
        List<Results.Entry> entries = new ArrayList<>();
        takeTurns("Results", entrant -> entries.add(entrant.result(test)));
        return new Results(
                Report.machineName(),
                workload.name(),
                workload.points().shape(),
                Knob.CORES,
                plan.buildThreads,
                !plan.smallPages,
                Spread.median(scaling, Double::doubleValue),
                entries,
                leftOut);
    }

    @Override
    public void close() throws IOException {
        entrants.forEach(Entrant::close);
        FileSystemUtils.deleteRecursively(scratch);
    }

    private boolean build(Entrant entrant) throws IOException {
        Peer peer = entrant.peer();
        var shape = workload.points().shape();
        var setup = new Child.Setup(
                workload.folder().toString(), shape, scratch.toString(), run, plan.isFresh(peer), plan.buildThreads);
        Path log = Files.writeString(
                Files.createDirectories(plan.out.resolve("logs")).resolve(peer + ".log"), "");
        for (Engine.Build build : peer.builds(shape)) {
            Child child = new Child(setup, peer.jvmFlags(), !plan.smallPages, log);
            boolean done = attempt(entrant, () -> {
                Worker.Built built = entrant.build(child, build);
                String cached = built.cost().cached() ? " (cached)" : "";
                Report.line(
                        "%s, %s: built in %.1f s%s", peer, build, built.cost().seconds(), cached);
            });
            if (!done) {
                return false;
            }
        }
        return true;
    }

    private void takeTurns(String step, Consumer<Entrant> turn) {
        Report.timed(
                step, () -> List.copyOf(entrants).forEach(entrant -> attempt(entrant, () -> turn.accept(entrant))));
    }

    /** A peer that fails is left out, with its reason, and the others go on. */
    private boolean attempt(Entrant entrant, Runnable work) {
        try {
            work.run();
            return true;
        } catch (Child.Failure e) {
            String why = String.valueOf(e.getMessage());
            leftOut.put(entrant.peer().toString(), why);
            Report.line("%s is left out: %s", entrant.peer(), why);
            entrants.remove(entrant);
            entrant.close();
            return false;
        }
    }
}
