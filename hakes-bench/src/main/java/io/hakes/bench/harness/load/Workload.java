package io.hakes.bench.harness.load;

import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Something to measure, which can be run again and again. Two workloads are equal only if they are the same object. */
public interface Workload {
    /** Runs for about this long. */
    Sample run(Duration duration) throws IOException;

    /** Returns a closed loop over the requests. Each run continues from the request at which the last one stopped. */
    static Workload closedLoop(
            LoadGenerator generator,
            Map<String, ProcessHandle> processes,
            List<byte[]> requests,
            int operationsPerRequest) {
        Iterator<byte[]> endless = cycle(requests);
        return duration -> {
            generator.connect();
            return Sample.measure(processes, operationsPerRequest, () -> generator.closedLoop(endless, duration));
        };
    }

    /** Returns the items in order, over and over. */
    static <T> Iterator<T> cycle(List<T> items) {
        return Stream.iterate(0, i -> (i + 1) % items.size()).map(items::get).iterator();
    }
}
