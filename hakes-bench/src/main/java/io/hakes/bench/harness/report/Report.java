package io.hakes.bench.harness.report;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.index.kernel.Kernels;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Formatter;
import java.util.Locale;
import java.util.stream.Stream;

/** Prints a benchmark's lines, the same in every locale. */
public final class Report {
    private Report() {}

    @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency of its own
    public static void line(String format, Object... values) {
        System.out.println(new Formatter(Locale.ROOT).format(format, values));
    }

    /** Prints the CPU, the number of cores, the Java version and the kernels in use. */
    public static void machine() {
        line("%s", machineName());
    }

    public static String machineName() {
        return String.format(
                Locale.ROOT,
                "%s, %d cores, Java %s, %s kernels",
                cpu(),
                Runtime.getRuntime().availableProcessors(),
                Runtime.version().feature(),
                Kernels.get().name());
    }

    /** Loads a data set, and prints what is about to be measured on which machine. */
    public static DataSet loadAndDescribe(String name) {
        DataSet set = DataSets.load(name);
        machine();
        dataSet(set);
        return set;
    }

    public static void dataSet(DataSet set) {
        line(
                "%s: %,d vectors of %d dimensions, %s, %,d held-out queries",
                set.name(),
                set.base().length,
                set.dimension(),
                set.metric().name().toLowerCase(Locale.ROOT),
                set.queries().length);
    }

    /** Runs a step and prints how long it took. */
    public static void timed(String step, Runnable work) {
        long start = System.nanoTime();
        work.run();
        line("%s in %.1f s", step, (System.nanoTime() - start) / 1e9);
    }

    private static String cpu() {
        String architecture = System.getProperty("os.arch");
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
            // A virtual machine often hides the model's name, but not its family and number.
            var fields = lines.takeWhile(line -> !line.isBlank())
                    .filter(line -> line.matches("(model name|cpu family|model)\\s*:.*"))
                    .map(line -> line.replaceFirst("model name\\s*: |cpu ", "").replaceFirst("\\s*:", ""))
                    .toList();
            return fields.isEmpty() ? architecture : String.join(", ", fields.reversed());
        } catch (IOException e) {
            return architecture;
        }
    }
}
