package io.hakes.bench.storage;

import static io.hakes.bench.load.Spread.format;

import io.hakes.bench.load.Rounds;
import io.hakes.bench.load.Spread;
import io.hakes.bench.load.Workload;
import io.hakes.bench.peers.report.Table;
import io.hakes.bench.recall.Report;
import io.hakes.bench.serving.Testbed;
import io.hakes.bench.storage.LibraryMain.Search;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The embedded index's searches in turns with those of another checkout. The baseline builds the index, and each
 * library opens a copy, so both have the same codes and parameters. One JVM can be some percent faster than the next by
 * the luck of its compiler and its memory, so the rounds are repeated in fresh pairs of JVMs.
 */
final class LibraryComparison {
    /** Exact searches are slow, so fewer of them are checked. */
    private static final int EXACT_QUERIES = 50;

    private final Testbed testbed;
    private final Path queries;

    /** The CPU time of one search in one round, in microseconds. */
    private record Timing(Search search, double current, double baseline) {}

    private LibraryComparison(Testbed testbed) throws IOException {
        this.testbed = testbed;
        queries = write(testbed.set().queries());
    }

    /** The checkout must have been built by its {@code hakes} script. */
    static void run(Testbed testbed, Path checkout, int jvms) throws IOException {
        Report.line("%nThe library beside that of %s", checkout);
        // The baseline's process takes nothing from this checkout but the jar with its program.
        String own = System.getProperty("java.class.path");
        String program = Stream.of(own.split(File.pathSeparator, -1))
                .filter(entry -> entry.endsWith("hakes-bench.jar"))
                .findFirst()
                .orElseThrow();
        String theirs = Files.readString(checkout.resolve("hakes-server/target/classpath.txt"))
                .strip();
        new LibraryComparison(testbed).compare(own, theirs + File.pathSeparator + program, jvms);
    }

    private void compare(String currentClassPath, String baselineClassPath, int jvms) throws IOException {
        Path kept = testbed.kept("embedded-baseline", directory -> {
            try (LibraryProcess library = open("baseline", baselineClassPath, directory)) {
                library.build(write(testbed.set().base()));
            }
        });
        if (testbed.options().buildOnly()) {
            return;
        }
        Path currentIndex = testbed.scratchCopy(kept);
        Path baselineIndex = testbed.scratchCopy(kept);
        try (LibraryProcess library = open("current", currentClassPath, currentIndex)) {
            // This saves the copy in the present format, which is the one to be measured.
            library.checkpoint();
        }
        List<Timing> timings = new ArrayList<>();
        List<String> recalls = new ArrayList<>();
        for (int pair = 0; pair < jvms; pair++) {
            try (LibraryProcess current = open("current", currentClassPath, currentIndex);
                    LibraryProcess baseline = open("baseline", baselineClassPath, baselineIndex)) {
                recalls.clear();
                for (Search search : Search.values()) {
                    recalls.add(recall(current, search) + ", " + recall(baseline, search));
                }
                timings.addAll(time(current, baseline));
            }
        }
        Table table = new Table(
                "CPU time of a search on one thread, over the rounds of " + jvms + " pairs of JVMs",
                "",
                "Current, us",
                "Baseline, us",
                "Current over baseline",
                "Recall of each");
        Iterator<String> recall = recalls.iterator();
        for (Search search : Search.values()) {
            table.row(
                    search.title,
                    spread(timings, search, Timing::current).median(1),
                    spread(timings, search, Timing::baseline).median(1),
                    ratio(timings, search),
                    recall.next());
        }
        System.out.println(table);
    }

    private List<Timing> time(LibraryProcess current, LibraryProcess baseline) throws IOException {
        List<Workload> workloads = Stream.of(Search.values())
                .flatMap(search -> Stream.of(current.workload(search), baseline.workload(search)))
                .toList();
        Rounds rounds = testbed.measure(workloads);
        List<Timing> timings = new ArrayList<>();
        Iterator<Workload> pairs = workloads.iterator();
        for (Search search : Search.values()) {
            Workload ours = pairs.next();
            Workload theirs = pairs.next();
            for (Rounds.Round round : rounds.rounds()) {
                timings.add(new Timing(
                        search, round.of(ours).cpuMicros(), round.of(theirs).cpuMicros()));
            }
            Report.line("%s: %s times the baseline's CPU time", search.title, ratio(timings, search));
        }
        return timings;
    }

    private String recall(LibraryProcess library, Search search) throws IOException {
        int count = search == Search.EXACT ? EXACT_QUERIES : testbed.set().queries().length;
        return format(testbed.corpus().recall(library.hits(search, count)), 4);
    }

    private static String ratio(List<Timing> timings, Search search) {
        return spread(timings, search, timing -> timing.current() / timing.baseline())
                .withRange(3);
    }

    private static Spread spread(List<Timing> timings, Search search, ToDoubleFunction<Timing> figure) {
        return Spread.of(
                timings.stream().filter(timing -> timing.search() == search).mapToDouble(figure));
    }

    private LibraryProcess open(String name, String classPath, Path index) throws IOException {
        return new LibraryProcess(classPath, index, testbed.set().metric(), queries, testbed.log(name + "-library"));
    }

    private Path write(float[][] vectors) throws IOException {
        Path file = testbed.scratch();
        try (var out = new ObjectOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            out.writeObject(vectors);
        }
        return file;
    }
}
