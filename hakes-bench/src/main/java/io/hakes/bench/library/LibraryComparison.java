package io.hakes.bench.library;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.Recall;
import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.library.LibraryMain.Operation;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Times the embedded index alternately with that of another checkout. JIT compilation and memory layout can make one
 * JVM some percent faster than the next, so the rounds are repeated in fresh pairs of JVMs.
 */
final class LibraryComparison {

    private static final List<Operation> SEARCHES = List.of(Operation.TEN_HITS, Operation.HUNDRED_HITS);

    private final Testbed testbed;
    private final Path queries;
    private final Checkout current;
    private final Checkout baseline;

    private record Checkout(String name, String classPath) {}

    /** The CPU time of one operation in one round, in microseconds. */
    private record Timing(Operation operation, double current, double baseline) {}

    LibraryComparison(Testbed testbed, Path other) throws IOException {
        this.testbed = testbed;
        queries = write(testbed.set().queries());
        current = new Checkout("current", System.getProperty("java.class.path"));
        // The baseline's process takes nothing from this checkout but the jar with its program.
        String program = Stream.of(current.classPath().split(File.pathSeparator, -1))
                .filter(entry -> entry.endsWith("hakes-bench.jar"))
                .findFirst()
                .orElseThrow();
        String theirs = Files.readString(other.resolve("hakes-server/target/classpath.txt"))
                .strip();
        baseline = new Checkout("baseline", theirs + File.pathSeparator + program);
    }

    void run(int jvms) throws IOException {
        Path baselineIndex = build(baseline);
        Path currentIndex = build(current);
        if (testbed.options().buildOnly()) {
            return;
        }

        List<Timing> timings = new ArrayList<>();
        Map<Operation, String> recalls = new EnumMap<>(Operation.class);
        for (int pair = 0; pair < jvms; pair++) {
            try (LibraryProcess ours = open(current, testbed.scratchCopy(currentIndex));
                    LibraryProcess theirs = open(baseline, testbed.scratchCopy(baselineIndex))) {
                for (Operation search : SEARCHES) {
                    recalls.put(search, recall(ours, search) + ", " + recall(theirs, search));
                }
                timings.addAll(time(SEARCHES, ours, theirs));
                timings.addAll(time(List.of(Operation.INSERT), ours, theirs));
            }
        }
        report(timings, recalls, jvms);
    }

    private Path build(Checkout checkout) throws IOException {
        return testbed.kept("embedded-" + checkout.name(), directory -> {
            try (LibraryProcess library = open(checkout, directory)) {
                double serving =
                        library.cpuSeconds("build", write(testbed.set().base()).toString());
                double tuned = library.cpuSeconds("learn");
                Report.line(
                        "%s: %.1f CPU seconds to load and build, and %.1f to train and tune",
                        checkout.name(), serving, tuned);
            }
        });
    }

    private List<Timing> time(List<Operation> operations, LibraryProcess ours, LibraryProcess theirs)
            throws IOException {
        List<Workload> workloads = operations.stream()
                .flatMap(operation -> Stream.of(ours.workload(operation), theirs.workload(operation)))
                .toList();
        Rounds rounds = testbed.measure(workloads);
        List<Timing> timings = new ArrayList<>();
        Iterator<Workload> pairs = workloads.iterator();
        for (Operation operation : operations) {
            Workload first = pairs.next();
            Workload second = pairs.next();
            for (Rounds.Round round : rounds.rounds()) {
                timings.add(new Timing(
                        operation, round.of(first).cpuMicros(), round.of(second).cpuMicros()));
            }
        }
        return timings;
    }

    private String recall(LibraryProcess library, Operation search) throws IOException {

        return format(Recall.mean(library.hits(search), testbed.set().neighbours(), search.k), 4);
    }

    private static void report(List<Timing> timings, Map<Operation, String> recalls, int jvms) {
        Table table = new Table(
                "CPU time on one thread, over the rounds of " + jvms + " pairs of JVMs",
                "",
                "Current, us",
                "Baseline, us",
                "Times as fast",
                "Recall of each");
        for (Operation operation :
                timings.stream().map(Timing::operation).distinct().toList()) {
            table.row(
                    operation.title,
                    spread(timings, operation, Timing::current).median(1),
                    spread(timings, operation, Timing::baseline).median(1),
                    spread(timings, operation, timing -> timing.baseline() / timing.current())
                            .withRange(2),
                    recalls.getOrDefault(operation, ""));
        }
        table.print();
    }

    private static Spread spread(List<Timing> timings, Operation operation, ToDoubleFunction<Timing> figure) {
        return Spread.of(timings.stream()
                .filter(timing -> timing.operation() == operation)
                .mapToDouble(figure));
    }

    private LibraryProcess open(Checkout checkout, Path index) throws IOException {
        return new LibraryProcess(
                checkout.classPath(),
                index,
                testbed.set().metric(),
                queries,
                testbed.log(checkout.name() + "-library"));
    }

    private Path write(float[][] vectors) throws IOException {
        Path file = testbed.scratch();
        try (var out = new ObjectOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            out.writeObject(vectors);
        }
        return file;
    }
}
