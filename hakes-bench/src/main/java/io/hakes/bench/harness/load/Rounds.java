package io.hakes.bench.harness.load;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.report.Spread;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * The samples of workloads that ran alternately, so that a change in the machine's speed affected all of them alike. A
 * figure that compares workloads is computed within each round, and only then reduced to a median.
 */
public record Rounds(List<Round> rounds) {
    /** One sample of each workload. */
    public record Round(Map<Workload, Sample> samples) {
        public Sample of(Workload workload) {
            return requireNonNull(samples.get(workload));
        }
    }

    /** Every other round runs in reverse, so that no workload always inherits the background work of the same one. */
    public static Rounds run(Collection<Workload> workloads, int count, Duration runLength) throws IOException {
        List<Workload> order = List.copyOf(workloads);
        List<Round> rounds = new ArrayList<>();
        while (rounds.size() < count) {
            Map<Workload, Sample> samples = new HashMap<>();
            for (Workload workload : order) {
                samples.put(workload, workload.run(runLength));
            }
            rounds.add(new Round(samples));
            order = order.reversed();
        }
        return new Rounds(rounds);
    }

    public Spread spread(ToDoubleFunction<Round> figure) {
        return Spread.of(rounds.stream().mapToDouble(figure));
    }

    public Spread spread(Workload workload, ToDoubleFunction<Sample> figure) {
        return spread(round -> figure.applyAsDouble(round.of(workload)));
    }

    /** Returns one workload's figure divided by another's. */
    public Spread ratio(Workload workload, Workload reference, ToDoubleFunction<Sample> figure) {
        return spread(round -> figure.applyAsDouble(round.of(workload)) / figure.applyAsDouble(round.of(reference)));
    }
}
