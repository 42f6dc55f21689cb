package io.hakes.bench.peers;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.input.GroundTruth;
import io.hakes.bench.peers.input.MappedPoints.Queries;
import io.hakes.bench.peers.input.PreparedInput;
import io.hakes.bench.peers.measure.ComputeLoop;
import io.hakes.bench.peers.measure.EngineDriver;
import io.hakes.bench.peers.measure.EngineProcess;
import io.hakes.bench.peers.report.PeerResults;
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

/** One run of the comparison. Only one engine works at a time, and each round measures every engine once. */
final class PeerComparison implements AutoCloseable {
    private final PreparedInput input;
    private final PeerOptions options;
    private final String run = UUID.randomUUID().toString();
    private final Path scratch;
    private final List<PeerRun> peerRuns = new ArrayList<>();
    private final Map<String, String> leftOut = new LinkedHashMap<>();

    PeerComparison(PreparedInput input, PeerOptions options) throws IOException {
        this.input = input;
        this.options = options;
        this.scratch = Files.createDirectory(input.folder().resolve("scratch-" + run));
    }

    /** Fills the cache, and tells whether every peer could be built. */
    boolean buildOnly() throws IOException {
        for (Peer peer : options.peers()) {
            try (PeerRun peerRun = new PeerRun(peer)) {
                build(peerRun);
            }
        }
        input.truth(Queries.VALIDATION);
        input.truth(Queries.TEST);
        return leftOut.isEmpty();
    }

    PeerResults run() throws IOException {
        GroundTruth validation = input.truth(Queries.VALIDATION);
        GroundTruth test = input.truth(Queries.TEST);
        for (Peer peer : options.peers()) {
            PeerRun peerRun = new PeerRun(peer);
            peerRuns.add(peerRun);
            if (build(peerRun)) {
                Report.timed(peer + ": swept", () -> attempt(peerRun, () -> peerRun.sweep(validation, test)));
            }
        }
        List<Double> scaling = new ArrayList<>();
        for (int round = 0; round < options.rounds; round++) {
            int number = round;
            scaling.add(ComputeLoop.scaling(RemoteAxis.CORES));
            forEachPeer("Searches, round " + (round + 1), peerRun -> peerRun.timeSearches(number));
        }
        int spare = input.points().shape().spare();
        for (int round = 0; round < (options.searchesOnly ? 0 : WriteLoads.ROUNDS); round++) {
            forEachPeer("Writes, round " + (round + 1), peerRun -> peerRun.timeWrites(spare));
        }
        List<PeerResults.Entry> entries = new ArrayList<>();
        forEachPeer("Results", peerRun -> entries.add(peerRun.result(test)));
        return new PeerResults(
                Report.machineName(),
                input.name(),
                input.points().shape(),
                RemoteAxis.CORES,
                options.buildThreads,
                !options.smallPages,
                Spread.median(scaling, Double::doubleValue),
                entries,
                leftOut);
    }

    @Override
    public void close() throws IOException {
        peerRuns.forEach(PeerRun::close);
        FileSystemUtils.deleteRecursively(scratch);
    }

    private boolean build(PeerRun peerRun) throws IOException {
        Peer peer = peerRun.peer();
        var shape = input.points().shape();
        var setup = new EngineProcess.Setup(
                input.folder().toString(), shape, scratch.toString(), run, options.isFresh(peer), options.buildThreads);
        Path log = Files.writeString(
                Files.createDirectories(options.out.resolve("logs")).resolve(peer + ".log"), "");
        for (Engine.Build build : peer.builds(shape)) {
            EngineProcess process = new EngineProcess(setup, peer.jvmFlags(), !options.smallPages, log);
            boolean done = attempt(peerRun, () -> {
                EngineDriver.Built built = peerRun.build(process, build);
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

    private void forEachPeer(String step, Consumer<PeerRun> action) {
        Report.timed(
                step, () -> List.copyOf(peerRuns).forEach(peerRun -> attempt(peerRun, () -> action.accept(peerRun))));
    }

    /** A peer that fails is left out, with its reason, and the others go on. */
    private boolean attempt(PeerRun peerRun, Runnable work) {
        try {
            work.run();
            return true;
        } catch (EngineProcess.Failure e) {
            String why = String.valueOf(e.getMessage());
            leftOut.put(peerRun.peer().toString(), why);
            Report.line("%s is left out: %s", peerRun.peer(), why);
            peerRuns.remove(peerRun);
            peerRun.close();
            return false;
        }
    }
}
