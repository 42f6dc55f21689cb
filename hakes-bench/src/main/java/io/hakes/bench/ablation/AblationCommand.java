package io.hakes.bench.ablation;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.ablation.Step.Stop;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.recall.Report;
import io.hakes.index.Metric;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.scan.ScanPlan;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.stream.DoubleStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code ./hakes bench ablation}: the paper's techniques and then ours, added one at a time. */
@Command(name = "ablation", description = "Adds one technique at a time, and times each index at one recall.")
public final class AblationCommand implements Runnable {
    private static final int VALIDATION_QUERIES = 1000;
    private static final int PAPERS_PARTITIONS = 1024;
    private static final int ROUNDS = 7;
    private static final double RECALL = 0.99;

    @Parameters(paramLabel = "SET", arity = "0..1", description = "A data set. Default: wordnet-768.")
    String name = "wordnet-768";

    

    @Override
    public void run() {
        DataSet set = DataSets.load(name);
        Report.machine();
        Report.dataSet(set);
        float[][] points = Arrays.copyOfRange(set.base(), VALIDATION_QUERIES, set.base().length);
        VectorTable table = Stages.table(points, set.metric());
        Step.Queries validation = answered(table, Arrays.copyOf(set.base(), VALIDATION_QUERIES));
        Step.Queries test = answered(table, set.queries());

        SequencedMap<Step, ScanPlan> tuned = new LinkedHashMap<>();
        for (Step step : steps(table, points, set.metric())) {
            step.tune(validation, RECALL)
                    .ifPresentOrElse(
                            plan -> tuned.put(step, plan),
                            () -> Report.line("%s: no tuning reached %s", step.name(), RECALL));
        }
        // The steps take turns, so that noise meets all of them.
        Map<Step, DoubleStream.Builder> times = new HashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            tuned.forEach((step, plan) ->
                    times.computeIfAbsent(step, _ -> DoubleStream.builder()).add(step.micros(test, plan)));
        }
        Report.line("%n%-22s recall    QPS  setting", "");
        tuned.forEach((step, plan) -> Report.line(
                "%-22s %.4f %,6.0f  %s",
                step.name(),
                step.recall(test, plan),
                1e6 / requireNonNull(times.get(step)).build().sorted().toArray()[ROUNDS / 2],
                plan.rule() == null ? plan.tuning() : plan.rule()));
    }

    private static List<Step> steps(VectorTable table, float[][] points, Metric metric) {
        TrainOptions plain = TrainOptions.defaults().withoutCorrection();
        BuildPlan ours = BuildPlan.of(points.length, points[0].length, null, null);
        BuildPlan papers = BuildPlan.of(points.length, points[0].length, null, PAPERS_PARTITIONS)
                .withSingleAssignment();
        Stages few = Stages.build(table, points, metric, papers);
        Stages many = Stages.build(table, points, metric, ours.withSingleAssignment());
        Stages twice = Stages.build(table, points, metric, ours.withAssignments(2));
        SearchParameters learned = few.train(plain);
        SearchParameters corrected = twice.train(TrainOptions.defaults());
        Stages thrice = Stages.build(table, points, metric, ours);
        Stages complete = Stages.encode(table, points, thrice.insert(), true);
        SearchParameters best = complete.train(TrainOptions.defaults());
        return List.of(
                new Step("base", few, SearchParameters.base(few.insert()).rankingBy(FloatCentroids::new), Stop.FIXED),
                new Step("+ learned", few, learned.rankingBy(FloatCentroids::new), Stop.FIXED),
                new Step("+ INT8 centroids", few, learned, Stop.FIXED),
                new Step("+ early termination", few, learned, Stop.BY_PATIENCE),
                new Step("+ more partitions", many, many.train(plain), Stop.BY_PATIENCE),
                new Step("+ second assignment", twice, twice.train(plain), Stop.BY_PATIENCE),
                new Step("+ error correction", twice, corrected, Stop.BY_PATIENCE),
                new Step(
                        "+ read-ahead",
                        Stages.encode(table, points, twice.insert(), true),
                        corrected,
                        Stop.BY_PATIENCE),
                new Step("+ third assignment", complete, best, Stop.BY_PATIENCE),
                new Step("+ reach and margin", complete, best, Stop.BY_RULE));
    }

    private static Step.Queries answered(VectorTable table, float[][] queries) {
        return new Step.Queries(queries, Stages.searchExactly(table, queries, Step.K));
    }
}
