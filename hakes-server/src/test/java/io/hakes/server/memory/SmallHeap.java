package io.hakes.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Real processes with little heap. Closing kills them, and fails if any has run out of memory. */
final class SmallHeap implements AutoCloseable {
    /** These tests are about memory, so a worker that a busy machine has slowed down must not count as absent. */
    private static final String[] PATIENT = {"--hakes.lease=30s", "--hakes.stage-timeout=60s"};

    private final Deployment deployment;

    enum Layout {
        STANDALONE,
        /** A gateway, a filter worker and one shard. */
        CLUSTER
    }

    SmallHeap(Layout layout, Path directory, String heap) throws IOException {
        // With the second flag, an error that the server catches and hides is seen too.
        List<String> flags = List.of("-Xmx" + heap, "-XX:+ExitOnOutOfMemoryError");
        if (layout == Layout.STANDALONE) {
            deployment = Deployment.standaloneProcess(directory, flags, PATIENT);
        } else {
            deployment = Deployment.processes(directory, flags, PATIENT);
            deployment.addFilter("filter0", 0);
            deployment.addRefine("refine0", 0);
        }
        try {
            deployment.awaitReady();
        } catch (RuntimeException e) {
            deployment.close();
            throw e;
        }
    }

    /** Sends a request, and again for as long as it gets a 429. */
    static Api.Reply patiently(Supplier<Api.Reply> request) {
        return Api.eventually().until(request::get, reply -> reply.status() != 429);
    }

    Api api() {
        return deployment.api();
    }

    /** Returns what all the nodes have logged. */
    String output() throws IOException {
        StringBuilder all = new StringBuilder();
        for (String node : deployment.nodes()) {
            all.append(deployment.output(node));
        }
        return all.toString();
    }

    /** Kills every node, and starts it again with the same heap. */
    void restart() throws IOException {
        assertNoneRanOutOfMemory();
        deployment.restart();
    }

    @Override
    public void close() throws IOException {
        deployment.close();
        assertNoneRanOutOfMemory();
    }

    private void assertNoneRanOutOfMemory() throws IOException {
        for (String node : deployment.nodes()) {
            assertThat(deployment.output(node).lines())
                    .as("the output of %s", node)
                    .filteredOn(line -> line.matches(".*(OutOf(Direct)?MemoryError|Java heap space|Cannot reserve).*"))
                    .isEmpty();
        }
    }
}
