package io.hakes.bench.kernels;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.Progress;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;

/** {@code ./hakes bench kernels}: runs {@link KernelBenchmarks}, and prints each kernel beside its scalar twin. */
@Command(name = "kernels", description = "Times each vector kernel against its scalar twin.")
public final class KernelsCommand implements Callable<Integer> {
    static final List<Row> ROWS = List.of(
            new Row("scan", "scan, a code"),
            new Row("int8Dot", "INT8 dot, a centroid"),
            new Row("floatDot", "float dot, a vector"),
            new Row("floatDistance", "float distance, a vector"),
            new Row("reduceOne", "reduction, alone"),
            new Row("reduceOneFromBfloat16", "reduction, from bfloat16"),
            new Row("reduceBatch", "reduction, in a batch"));

    /** A method of {@link KernelBenchmarks}, and its label in the table. */
    record Row(String method, String label) {
        String benchmark() {
            return KernelBenchmarks.class.getName() + "." + method;
        }
    }

    @Override
    public Integer call() throws RunnerException {
        Report.machine();
        Table table = new Table(
                "Nanoseconds, at d = " + KernelBenchmarks.DIMENSION + " and d_r = " + KernelBenchmarks.REDUCED,
                "Kernel",
                "Chosen",
                "Scalar",
                "Ratio");
        try (Progress progress = new Progress("Measuring", ROWS.size())) {
            for (Row row : ROWS) {
                double chosen = nanos(row, false);
                double scalar = nanos(row, true);
                table.row(row.label(), format(chosen, 1), format(scalar, 1), format(scalar / chosen, 1));
                progress.advance(1);
            }
        }
        table.print();
        return 0;
    }

    /** JMH runs the benchmark in a new JVM that has this one's flags. */
    private static double nanos(Row row, boolean scalar) throws RunnerException {
        var options = new OptionsBuilder()
                .include(Pattern.quote(row.benchmark()) + "$")
                .param("scalar", String.valueOf(scalar))
                .verbosity(VerboseMode.SILENT)
                .shouldFailOnError(true)
                .build();
        return new Runner(options).runSingle().getPrimaryResult().getScore();
    }
}
