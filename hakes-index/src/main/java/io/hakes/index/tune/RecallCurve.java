package io.hakes.index.tune;

import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The cheapest tuning for each level of recall and each k, as measured for one set of search parameters. It is stored,
 * so it carries its own axes.
 *
 * @param ks rising; a search takes the first that is not below its own
 * @param levels rising, likewise
 * @param steps for each k and then each level: nprobe, k', patience or -1 for none, and cost; an nprobe of 0 means that
 *     only an exact search is sure to reach the level
 */
public record RecallCurve(int[] ks, double[] levels, int[] steps) {
    static final int STEP_INTS = 4;

    /** One point of the curve. {@code cost} is in the unit of {@link Cost}. */
    public record Step(int k, double recall, Tuning tuning, int cost) {}

    public static RecallCurve read(Decoder in) {
        return new RecallCurve(
                in.readInts(),
                Arrays.stream(in.readLongs())
                        .mapToDouble(Double::longBitsToDouble)
                        .toArray(),
                in.readInts());
    }

    public void write(Encoder out) {
        out.writeInts(ks)
                .writeLongs(Arrays.stream(levels)
                        .mapToLong(Double::doubleToLongBits)
                        .toArray())
                .writeInts(steps);
    }

    /** Returns the step to search with, or nothing if the search must be exact. */
    public Optional<Step> step(double recall, int k) {
        int level = 0;
        while (level < levels.length && levels[level] < recall) {
            level++;
        }
        int row = 0;
        while (row < ks.length - 1 && ks[row] < k) {
            row++;
        }
        return level == levels.length
                ? Optional.empty()
                : at(row, level).map(step -> k > step.k() ? stretched(step, k) : step);
    }

    /** Returns the steps that were found, by k and then by level. */
    public List<Step> all() {
        return IntStream.range(0, ks.length * levels.length)
                .mapToObj(i -> at(i / levels.length, i % levels.length))
                .flatMap(Optional::stream)
                .toList();
    }

    private Optional<Step> at(int row, int level) {
        int i = (row * levels.length + level) * STEP_INTS;
        return steps[i] == 0
                ? Optional.empty()
                : Optional.of(
                        new Step(ks[row], levels[level], tuning(steps[i], steps[i + 1], steps[i + 2]), steps[i + 3]));
    }

    /** Past the largest k measured: candidates in proportion, and partitions by the root, which errs towards recall. */
    private static Step stretched(Step step, int k) {
        double times = (double) k / step.k();
        Tuning was = step.tuning();
        int patience = was.earlyTermination() instanceof EarlyTermination rule ? rule.patience() : -1;
        Tuning tuning = tuning(
                (int) Math.ceil(was.nprobe() * Math.sqrt(times)), (int) Math.ceil(was.candidates() * times), patience);
        return new Step(k, step.recall(), tuning, (int) (step.cost() * times));
    }

    private static Tuning tuning(int nprobe, int candidates, int patience) {
        return Tuning.of(nprobe, candidates)
                .withEarlyTermination(patience < 0 ? null : new EarlyTermination(1, patience));
    }
}
