package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.ServerJvm;
import io.hakes.bench.faults.deployment.Topology;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ./hakes bench faults}: runs each topology's faults in random order, and repeats none before all have run. */
@Command(
        name = "faults",
        description = "Injects faults into real processes under load, and checks every answer against a model.",
        sortOptions = false)
public final class FaultsCommand implements Callable<Integer> {
    @Option(names = "--seed", paramLabel = "N", description = "Picks the faults and the writes (default: random).")
    long seed = new Random().nextInt(1_000_000);

    @Option(names = "--faults", paramLabel = "N", description = "Faults in each topology (default: each one once).")
    @Nullable
    Integer faults;

    @Option(names = "--topology", split = ",", paramLabel = "NAME", description = "Of ${COMPLETION-CANDIDATES}.")
    List<Topology> topologies = List.of(Topology.values());

    @Option(names = "--kind", split = ",", paramLabel = "NAME", description = "Of ${COMPLETION-CANDIDATES}.")
    List<FaultKind> kinds = List.of(FaultKind.values());

    @Option(names = "--moment", split = ",", paramLabel = "NAME", description = "Of ${COMPLETION-CANDIDATES}.")
    List<FaultTiming> timings = List.of(FaultTiming.values());

    @Option(names = "--rate", paramLabel = "N", description = "Writes a second, and as many reads (default: 12).")
    int rate = 12;

    @Option(
            names = "--baseline",
            paramLabel = "CHECKOUT",
            description = "An earlier checkout, whose servers write the data for the faults at a MIGRATION.")
    @Nullable
    Path baseline;

    @Override
    public Integer call() throws IOException {
        if (rate < 1 || (faults != null && faults < 1)) {
            throw new IllegalArgumentException("--rate and --faults must be at least 1");
        }
        if (topologies.stream().allMatch(topology -> candidates(topology).isEmpty())) {
            throw new IllegalArgumentException("none of those kinds occurs at those moments in those topologies;"
                    + " a MIGRATION needs --baseline");
        }
        new ServerJvm().prepare();
        ServerJvm earlier = baseline == null ? new ServerJvm() : ServerJvm.of(baseline);
        earlier.prepare();
        List<Fault> injected = new ArrayList<>();
        for (Topology topology : topologies) {
            List<Fault> dealt = candidates(topology).isEmpty() ? List.of() : schedule(candidates(topology));
            for (Features features : List.of(Features.ALL, Features.NO_TENANTS)) {
                List<Fault> some = IntStream.range(0, dealt.size())
                        .filter(position -> featuresOf(dealt.get(position), position) == features)
                        .mapToObj(dealt::get)
                        .toList();
                if (!some.isEmpty()) {
                    Report.line("%s, %s tenants, seed %d", topology, features == Features.ALL ? "with" : "no", seed);
                    injected.addAll(report(FaultRun.of(topology, some, new WriteScript(seed, features), rate)));
                }
            }
            // Data is migrated only once, so each of these faults has a run of its own.
            long runSeed = seed;
            for (Fault fault : dealt) {
                if (fault.timing() == FaultTiming.MIGRATION) {
                    Report.line("%s, upgraded from %s, seed %d", topology, String.valueOf(baseline), runSeed);
                    WriteScript script = new WriteScript(runSeed++, Features.FIRST_RELEASE);
                    injected.addAll(report(FaultRun.of(topology, List.of(fault), script, rate, earlier)));
                }
            }
        }
        printCounts(injected);
        Report.line("%n%d faults with seed %d, and no violation.", injected.size(), seed);
        return 0;
    }

    /** Every fourth fault hits a collection without tenants, unless it is timed to hit the erasure of one. */
    private static Features featuresOf(Fault fault, int position) {
        return switch (fault.timing()) {
            case MIGRATION -> Features.FIRST_RELEASE;
            case ERASE -> Features.ALL;
            default -> position % 4 == 3 ? Features.NO_TENANTS : Features.ALL;
        };
    }

    /** Prints what a run has checked, and returns the faults with the timings that they really had. */
    private static List<Fault> report(FaultRun.Result result) {
        Report.line(
                "Checked %,d acknowledged writes, %,d tries in doubt and %,d reads.%n",
                result.writes(), result.doubtful(), result.reads());
        return result.injected();
    }

    private List<Fault> candidates(Topology topology) {
        return Fault.allIn(topology).stream()
                .filter(fault -> kinds.contains(fault.kind()) && timings.contains(fault.timing()))
                .filter(fault -> fault.timing() != FaultTiming.MIGRATION || baseline != null)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private List<Fault> schedule(List<Fault> deck) {
        int count = faults == null ? deck.size() : faults;
        Random random = new Random(seed);
        List<Fault> dealt = new ArrayList<>();
        while (dealt.size() < count) {
            Collections.shuffle(deck, random);
            dealt.addAll(deck);
        }
        return dealt.subList(0, count);
    }

    private static void printCounts(List<Fault> injected) {
        Table table = new Table(
                "Faults injected", "Kind", Stream.of(FaultTiming.values()).map(FaultTiming::name));
        injected.stream()
                .map(Fault::kind)
                .distinct()
                .sorted()
                .forEach(kind -> table.row(
                        kind.name(),
                        Stream.of(FaultTiming.values())
                                .map(timing ->
                                        String.valueOf(Collections.frequency(injected, new Fault(kind, timing))))));
        table.print();
    }
}
