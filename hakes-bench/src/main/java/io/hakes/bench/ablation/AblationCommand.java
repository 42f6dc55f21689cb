package io.hakes.bench.ablation;

import static io.hakes.bench.harness.report.Spread.format;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.ablation.AblationStep.Stop;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.InterleavedTimings;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.index.Metric;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.scan.ScanPlan;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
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
        DataSet set = Report.loadAndDescribe(name);
        float[][] points = Arrays.copyOfRange(set.base(), VALIDATION_QUERIES, set.base().length);
        VectorTable table = AblationIndex.table(points, set.metric());
        AblationStep.Queries validation = answered(table, Arrays.copyOf(set.base(), VALIDATION_QUERIES));
        AblationStep.Queries test = answered(table, set.queries());

        SequencedMap<AblationStep, ScanPlan> tuned = new LinkedHashMap<>();
        for (AblationStep step : steps(table, points, set.metric())) {
            step.tune(validation, RECALL)
                    .ifPresentOrElse(
                            plan -> tuned.put(step, plan),
                            () -> Report.line("%s: no tuning reached %s", step.name(), RECALL));
        }
        InterleavedTimings<AblationStep> micros = InterleavedTimings.measure(
                tuned.keySet(), ROUNDS, (step, _) -> step.micros(test, requireNonNull(tuned.get(step))));
        Table results = new Table("Each technique, on one thread", "", "Recall", "Queries a second", "Setting");
        tuned.forEach((step, plan) -> results.row(
                step.name(),
                format(step.recall(test, plan), 4),
                format(1e6 / micros.median(step), 0),
                String.valueOf(plan.rule() == null ? plan.tuning() : plan.rule())));
        results.print();
    }

    private static List<AblationStep> steps(VectorTable table, float[][] points, Metric metric) {
        TrainOptions plain = TrainOptions.defaults().withoutCorrection();
        BuildPlan ours = BuildPlan.of(points.length, points[0].length, null, null);
        BuildPlan papers = BuildPlan.of(points.length, points[0].length, null, PAPERS_PARTITIONS)
                .withSingleAssignment();
        AblationIndex few = AblationIndex.build(table, points, metric, papers);
        AblationIndex many = AblationIndex.build(table, points, metric, ours.withSingleAssignment());
        AblationIndex twice = AblationIndex.build(table, points, metric, ours.withAssignments(2));
        SearchParameters learned = few.train(plain);
        SearchParameters corrected = twice.train(TrainOptions.defaults());
        AblationIndex thrice = AblationIndex.build(table, points, metric, ours);
        AblationIndex complete = AblationIndex.encode(table, points, thrice.insert(), true);
        SearchParameters best = complete.train(TrainOptions.defaults());
        return List.of(
                new AblationStep(
                        "base", few, SearchParameters.base(few.insert()).rankingBy(FloatCentroids::new), Stop.FIXED),
                new AblationStep("+ learned", few, learned.rankingBy(FloatCentroids::new), Stop.FIXED),
                new AblationStep("+ INT8 centroids", few, learned, Stop.FIXED),
                new AblationStep("+ early termination", few, learned, Stop.BY_PATIENCE),
                new AblationStep("+ more partitions", many, many.train(plain), Stop.BY_PATIENCE),
                new AblationStep("+ second assignment", twice, twice.train(plain), Stop.BY_PATIENCE),
                new AblationStep("+ error correction", twice, corrected, Stop.BY_PATIENCE),
                new AblationStep(
                        "+ read-ahead",
                        AblationIndex.encode(table, points, twice.insert(), true),
                        corrected,
                        Stop.BY_PATIENCE),
                new AblationStep("+ third assignment", complete, best, Stop.BY_PATIENCE),
                new AblationStep("+ reach and margin", complete, best, Stop.BY_RULE));
    }

    private static AblationStep.Queries answered(VectorTable table, float[][] queries) {
        return new AblationStep.Queries(
                queries, AblationStep.rows(AblationIndex.searchExactly(table, queries, AblationStep.K)));
    }
}
