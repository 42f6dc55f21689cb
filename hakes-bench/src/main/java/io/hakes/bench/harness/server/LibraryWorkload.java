package io.hakes.bench.harness.server;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.EmbeddedIndexes;
import io.hakes.bench.harness.load.Latencies;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.process.CpuTime;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Searches of the embedded index on the calling thread, with the same recall target as the servers' searches. */
public final class LibraryWorkload implements Workload {
    private final Corpus corpus;
    private final HakesIndex index;
    private final double target;
    private final Iterator<float[]> queries;

    public LibraryWorkload(Testbed testbed) throws IOException {
        target = testbed.options().recall();
        corpus = testbed.corpus();
        DataSet set = corpus.set();
        index = testbed.own(HakesIndex.open(testbed.scratchCopy(directory(testbed)), set.dimension(), set.metric()));
        queries = Workload.cycle(List.of(set.queries()));
    }

    /** Returns the kept directory of the tuned index. */
    public static Path directory(Testbed testbed) throws IOException {
        DataSet set = testbed.set();
        return testbed.kept("embedded", directory -> {
            try (HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric())) {
                EmbeddedIndexes.load(index, 0, set.base().length, row -> set.base()[row]);
                index.build();
                index.train();
                index.tune();
                index.checkpoint();
            }
        });
    }

    public double recall() {
        return EmbeddedIndexes.recall(index, corpus.set(), Corpus.K, target);
    }

    @Override
    public Sample run(Duration duration) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        Latencies latencies = new Latencies();
        long compilerBefore = CpuTime.of(ProcessHandle.current()).compilerNanos();
        long workBefore = threads.getCurrentThreadCpuTime();
        long start = System.nanoTime();
        long now = start;
        while (now - start < duration.toNanos()) {
            long before = now;
            index.search(queries.next(), Corpus.K, target);
            now = System.nanoTime();
            latencies.record(now - before);
        }
        long work = threads.getCurrentThreadCpuTime() - workBefore;
        long compiler = CpuTime.of(ProcessHandle.current()).compilerNanos() - compilerBefore;
        return new Sample(
                latencies.count(), (now - start) / 1e9, latencies, Map.of("library", new CpuTime(work, compiler)));
    }
}
