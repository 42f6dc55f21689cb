package io.hakes.bench.storage;

import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/**
 * Times the restarts of a standalone server alternately with those of an empty one. Only one runs at a time.
 *
 * @param search the request whose response shows that the data is being served
 */
record Restarts(ServerLauncher launcher, Path data, byte[] search, int rounds) {
    /** The times are in seconds from the start of the process. */
    private record Round(double emptyReady, double ready, double firstAnswer) {}

    /** Ends the running server and starts it again in each round, prints a table, and returns the last one started. */
    Server measure(String title, Server running, Consumer<Server> end) throws IOException {
        Path empty = running.testbed().scratch();
        List<Round> results = new ArrayList<>();
        Server server = running;
        while (results.size() < rounds) {
            end.accept(server);
            if (results.isEmpty()) {
                // The first start of the empty server makes its folders, and so is no restart.
                end.accept(launcher.standalone(empty));
            }
            long start = System.nanoTime();
            Server reference = launcher.standalone(empty);
            double emptyReady = secondsSince(start);
            end.accept(reference);
            start = System.nanoTime();
            server = launcher.standalone(data);
            double ready = secondsSince(start);
            awaitAnswer(server);
            Round round = new Round(emptyReady, ready, secondsSince(start));
            results.add(round);
            Report.line(
                    "%s: ready in %.1f s, first answer at %.1f s; an empty server is ready in %.1f s",
                    title, ready, round.firstAnswer(), emptyReady);
        }
        Table table = new Table(title, "", "Seconds", "Over an empty server's start");

        table.row("An empty server is ready", spread(results, Round::emptyReady));
        table.row("Ready", spread(results, Round::ready), spread(results, r -> r.ready() / r.emptyReady()));
        table.row(
                "First search answered",
                spread(results, Round::firstAnswer),
                spread(results, r -> r.firstAnswer() / r.emptyReady()));
        table.print();
        return server;
    }

    private void awaitAnswer(Server server) throws IOException {
        // The generator sends the search again for as long as it gets a 503.
        try (var generator = new LoadGenerator(server.node().address().getPort(), new Http(), 1)) {
            generator.closedLoop(List.of(search).iterator(), Duration.ofMinutes(1));
        }
    }

    private static String spread(List<Round> results, ToDoubleFunction<Round> figure) {
        return Spread.of(results.stream().mapToDouble(figure)).withRange(2);
    }

    private static double secondsSince(long start) {
        return (System.nanoTime() - start) / 1e9;
    }
}
