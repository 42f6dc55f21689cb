package io.hakes.index.tune;

import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanRule;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The cheapest way to search for each level of recall and each k, as measured for one set of search parameters. It is
 * stored, so it carries its own axes.
 *
 * @param ks rising
 * @param levels rising; a search takes the first that is not below its own
 * @param steps for each k and then each level: nprobe, k', patience or -1 for none, and cost; an nprobe of 0 means that
 *     only an exact search is sure to reach the level
 * @param rules null in a curve of the first release, whose searches use the fixed tunings
 */
public record RecallCurve(
        int[] ks, double[] levels, int[] steps, @Nullable Rules rules) {
    static final int STEP_INTS = 4;

    /** The parts of a {@link ScanRule}, for each k and then each level. */
    public record Rules(float typicalDistance, float[] reaches, float[] margins, int[] crowds) {}

    /** One point of the curve. {@code cost} is in the unit of {@link SearchCostModel}. */
    public record Step(int k, double recall, ScanPlan plan, int cost) {}

    /** Reads what {@link #write} wrote. */
    public static RecallCurve read(Decoder in) {
        RecallCurve fixed = readWithoutRules(in);
        Rules rules = in.readOptional(
                from -> new Rules(from.readFloat(), from.readFloats(), from.readFloats(), from.readInts()));
        return new RecallCurve(fixed.ks, fixed.levels, fixed.steps, rules);
    }

    /** Reads what the first release wrote. */
    public static RecallCurve readWithoutRules(Decoder in) {
        return new RecallCurve(
                in.readInts(),
                Arrays.stream(in.readLongs())
                        .mapToDouble(Double::longBitsToDouble)
                        .toArray(),
                in.readInts(),
                null);
    }

    public void write(Encoder out) {
        out.writeInts(ks)
                .writeLongs(Arrays.stream(levels)
                        .mapToLong(Double::doubleToLongBits)
                        .toArray())
                .writeInts(steps)
                .writeOptional(
                        rules,
                        (all, to) -> to.writeFloat(all.typicalDistance())
                                .writeFloats(all.reaches())
                                .writeFloats(all.margins())
                                .writeInts(all.crowds()));
    }

    /** Tells whether a curve from elsewhere can be searched with. It may throw if its arrays do not fit together. */
    public boolean holdsTogether() {
        return ks.length > 0
                && IntStream.range(0, ks.length).allMatch(row -> ks[row] > (row == 0 ? 0 : ks[row - 1]))
                && all().stream().map(step -> step.plan().rule()).allMatch(rule -> rule == null || isUsable(rule));
    }

    private static boolean isUsable(ScanRule rule) {
        return Float.isFinite(rule.reach() + rule.margin() + rule.typicalDistance())
                && rule.margin() >= 0
                && rule.typicalDistance() > 0;
    }

    /** Returns the step to search with, or nothing if the search must be exact. */
    public Optional<Step> step(double recall, int k) {
        int level = 0;
        while (level < levels.length && levels[level] < recall) {
            level++;
        }
        if (level == levels.length) {
            return Optional.empty();
        }
        int row = 0;
        while (row < ks.length - 1 && ks[row] < k) {
            row++;
        }
        Optional<Step> below = row > 0 && k < ks[row] ? at(row - 1, level) : Optional.empty();
        return at(row, level)
                .map(step -> k > step.k()
                        ? stretched(step, k)
                        : below.map(lower -> between(lower, step, k)).orElse(step));
    }

    /** Returns the steps that were found, by k and then by level. */
    public List<Step> all() {
        return IntStream.range(0, ks.length * levels.length)
                .mapToObj(i -> at(i / levels.length, i % levels.length))
                .flatMap(Optional::stream)
                .toList();
    }

    private Optional<Step> at(int row, int level) {
        int cell = row * levels.length + level;
        int i = cell * STEP_INTS;
        if (steps[i] == 0) {
            return Optional.empty();
        }
        ScanRule rule = rules == null
                ? null
                : new ScanRule(
                        rules.reaches()[cell],
                        rules.margins()[cell],
                        rules.typicalDistance(),
                        rules.crowds()[cell],
                        true);
        ScanPlan plan = new ScanPlan(tuning(steps[i], steps[i + 1], steps[i + 2]), rule);
        return Optional.of(new Step(ks[row], levels[level], plan, steps[i + 3]));
    }

    /** Fewer hits need a longer reach, so between two measured values of k the rule is interpolated, by logarithms. */
    private static Step between(Step lower, Step upper, int k) {
        if (!(lower.plan().rule() instanceof ScanRule low && upper.plan().rule() instanceof ScanRule high)) {
            return upper;
        }
        float share = (float) (Math.log((double) k / lower.k()) / Math.log((double) upper.k() / lower.k()));
        ScanRule rule = new ScanRule(
                low.reach() + share * (high.reach() - low.reach()),
                low.margin() + share * (high.margin() - low.margin()),
                high.typicalDistance(),
                high.crowd(),
                true);
        return new Step(upper.k(), upper.recall(), new ScanPlan(upper.plan().tuning(), rule), upper.cost());
    }

    /**
     * Past the largest k measured, the reach and the margin hold as they are, since they follow the k-th score. A fixed
     * tuning gets candidates in proportion, and partitions by the root. Both err towards recall.
     */
    private static Step stretched(Step step, int k) {
        double times = (double) k / step.k();
        Tuning was = step.plan().tuning();
        int patience = was.earlyTermination() instanceof EarlyTermination rule ? rule.patience() : -1;
        Tuning tuning = tuning(
                (int) Math.ceil(was.nprobe() * Math.sqrt(times)), (int) Math.ceil(was.candidates() * times), patience);
        ScanRule rule = step.plan().rule() instanceof ScanRule own
                ? new ScanRule(own.reach(), own.margin(), own.typicalDistance(), (int) (own.crowd() * times), true)
                : null;
        return new Step(k, step.recall(), new ScanPlan(tuning, rule), (int) (step.cost() * times));
    }

    private static Tuning tuning(int nprobe, int candidates, int patience) {
        return Tuning.of(nprobe, candidates)
                .withEarlyTermination(patience < 0 ? null : new EarlyTermination(1, patience));
    }
}
