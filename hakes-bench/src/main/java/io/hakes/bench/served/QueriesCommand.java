package io.hakes.bench.served;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.data.Text;
import io.hakes.bench.recall.Report;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import tools.jackson.databind.JsonNode;

/** {@code ./hakes bench queries}: WordNet's definitions are the data, and its example sentences the queries. */
@Command(name = "queries", description = "Shows a server adapting to queries that are unlike its data.")
public final class QueriesCommand implements Callable<Integer> {
    private static final int TESTED = 1000;
    private static final int SEEN = 10_000;

    @Mixin
    Served.Place place = new Served.Place();

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = DataSets.load("wordnet-384");
        IntPredicate isDefinition = row -> set.baseTexts().get(row).kind() == Text.Kind.DEFINITION;
        float[][] examples = IntStream.range(0, set.base().length)
                .filter(isDefinition.negate())
                .mapToObj(row -> set.base()[row])
                .toArray(float[][]::new);
        try (Served served = new Served(place, set)) {
            served.upsert(
                    IntStream.range(0, set.base().length).filter(isDefinition), row -> set.base()[row], _ -> Map.of());
            served.awaitIdle();
            // Two sets, since the server keeps what it is asked: the second must be new to it.
            report("Tuned on stored points", served, Arrays.copyOfRange(examples, 0, TESTED));
            served.search(Arrays.copyOfRange(examples, TESTED, SEEN), Map.of());
            served.awaitIdle();
            report("After " + SEEN + " queries", served, Arrays.copyOfRange(examples, SEEN, SEEN + TESTED));
            served.printJobs();

            Report.line("%nCosts are on held-out real queries; validation is on queries like those trained on.");
            Report.line("version  validation recall  before it  cost at 0.95  at 0.99");
            served.get("/parameters")
                    .get("parameters")
                    .valueStream()
                    .filter(version -> version.at("/curve/realQueries").asBoolean(false))
                    .forEach(version -> Report.line(
                            "%7d %18.4f %10.4f %13d %8d",
                            version.get("version").asInt(),
                            version.get("validationRecall").asDouble(0),
                            version.get("baselineRecall").asDouble(0),
                            cost(version, 0.95),
                            cost(version, 0.99)));
        }
        return 0;
    }

    private static void report(String when, Served served, float[][] queries) {
        Served.Run run = served.search(queries, Map.of());
        Report.line(
                "%s: recall %.4f at a target of 0.95",
                when, run.recall(served.search(queries, Map.of("exact", true)).rows(), 10));
    }

    private static int cost(JsonNode version, double recall) {
        return version.at("/curve/steps")
                .valueStream()
                .filter(step ->
                        step.get("k").asInt() == 10 && step.get("recall").asDouble() == recall)
                .mapToInt(step -> step.get("cost").asInt())
                .findFirst()
                .orElse(0);
    }
}
