package io.hakes.bench.systems;

import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.WarmUp;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.server.Corpus;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Sends the comparison's loads to one system, over one set of connections. */
final class SystemClient {
    /** One request in five is a write. */
    private static final int SEARCHES_PER_WRITE = 4;

    private static final int REWRITTEN_POINTS = 4000;

    private final Testbed testbed;
    private final RunningSystem running;
    private final Map<String, ProcessHandle> processes;
    private final LoadGenerator generator;
    private final List<byte[]> searches;
    private final Iterator<byte[]> nextSearches;
    private int mixedRuns;

    SystemClient(Testbed testbed, RunningSystem running) throws IOException {
        this.testbed = testbed;
        this.running = running;
        processes = Map.of(running.name(), running.process());
        generator = testbed.generator(running.port(), running.protocol(), Server.FULL_LOAD);
        searches = Arrays.stream(testbed.set().queries())
                .map(running.commands()::search)
                .toList();
        nextSearches = Workload.cycle(searches);
    }

    Workload searches() {
        return Workload.closedLoop(generator, processes, searches, 1);
    }

    /** Each run has its own share of the held-out points to insert, and ends early if it uses them all. */
    Sample runMixed(Duration duration) throws IOException {
        int share = testbed.corpus().heldOut().length / testbed.options().rounds();
        List<byte[]> requests = mix(testbed.set().base().length + share * mixedRuns++, share);
        generator.connect();
        return Sample.measure(processes, 1, () -> generator.closedLoop(requests.iterator(), duration));
    }

    /** Runs the mix on points that are loaded already, until the server's JIT compiler settles. */
    void warmUpWithRewrites() throws IOException {
        Workload rewrites = Workload.closedLoop(generator, processes, mix(0, REWRITTEN_POINTS), 1);
        WarmUp.run(List.of(rewrites), testbed.options().warmUp());
    }

    private List<byte[]> mix(int firstRow, int writes) {
        Corpus corpus = testbed.corpus();
        List<byte[]> requests = new ArrayList<>();
        for (int row = firstRow; row < firstRow + writes; row++) {
            requests.add(running.commands().insert(row, corpus.vector(row)));
            for (int i = 0; i < SEARCHES_PER_WRITE; i++) {
                requests.add(nextSearches.next());
            }
        }
        return requests;
    }
}
