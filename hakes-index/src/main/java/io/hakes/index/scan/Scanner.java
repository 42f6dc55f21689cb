package io.hakes.index.scan;

import static java.util.Objects.requireNonNull;

import io.hakes.index.EarlyTermination;
import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.ScoreTable;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One thread's search loop, with the scratch space that it reuses. It keeps no index alive between searches. */
final class Scanner {
    private static final int PARTITIONS_BETWEEN_YIELDS = 32;

    /** A scan foresees this many times as many steps as it has taken. */
    private static final int FORESIGHT = 8;

    private static final ThreadLocal<Scanner> SCANNERS = ThreadLocal.withInitial(Scanner::new);

    private final LookupTable lookup = new LookupTable();
    private final PartitionOrder order = new PartitionOrder();

    private final CandidateList candidates = new CandidateList();

    private final MatchDensity density = new MatchDensity();
    private final ConvergenceCheck convergence = new ConvergenceCheck();
    private final float[] scores = new float[Kernels.get().blockSize()];
    private int scans;

    static Scanner ofThisThread() {
        return SCANNERS.get();
    }

    /** Scans the partitions, closest first, as far as the plan says. */
    ScanResult search(
            CodePartitions codes, SearchParameters parameters, float[] query, ScanPlan plan, int k, Eligible eligible) {
        ScanRule rule = plan.rule() == null ? null : plan.rule().fittedTo(codes.parameters);
        ScoreTable table = start(codes, parameters, query, plan.tuning().nprobe());
        QueryScale scale = rule == null ? QueryScale.NONE : scaleByNearestCentroid(parameters, query, rule);
        int hits = Math.max(1, k);
        try {
            ScanResult first = scan(codes, table, plan.least(hits), rule, scale, hits, eligible);
            if (rule == null
                    || !NearCopyDetector.isSuspected(first, codes.partitions(), plan.tuning(), rule, scale, hits)) {
                return first;
            }
            ScanResult second = scan(codes, table, plan.least(hits), rule.forCrowd(), scale, hits, eligible);
            return NearCopyDetector.choose(first, second, rule.forCrowd(), scale, hits);
        } finally {
            order.clear();
        }
    }

    /** Scans all of one list of an index's codes. Of the plan, only the choice of candidates applies. */
    ScanResult searchList(
            CodePartitions codes,
            Partition list,
            SearchParameters parameters,
            float[] query,
            ScanPlan plan,
            int k,
            Eligible eligible) {
        ScanRule rule = requireNonNull(plan.adaptive().rule()).fittedTo(codes.parameters);
        ScoreTable table = lookup.fill(parameters, query, codes.wholeBlock.biased());
        QueryScale scale;
        if (codes.parameters.metric() == Metric.DOT) {
            order.rank(parameters.centroids(), codes.partitions(), query, 1);
            scale = scaleByNearestCentroid(parameters, query, rule);
            order.clear();
        } else {
            // Scoring the centroids would cost as much as the scan, and in a subset the k-th code is the farther
            // anyway.
            scale = new QueryScale(squaredLength(query, 0), rule.typicalDistance(), rule.typicalDistance());
        }
        int hits = Math.max(1, k);
        int least = Math.max(plan.least(hits).candidates(), hits);
        Function<ScanRule, ScanResult> scan = margin -> {
            candidates.reset(hits, least, margin, scale);
            return candidates.drain(1, list.scan(codes.wholeBlock, table, scores, candidates, eligible));
        };
        ScanResult first = scan.apply(rule);
        return NearCopyDetector.isSuspectedAmongAll(first, rule, scale, hits)
                ? NearCopyDetector.choose(first, scan.apply(rule.forCrowd()), rule.forCrowd(), scale, hits)
                : first;
    }

    /** Scans the partitions in the order that {@link #start} has given them. */
    private ScanResult scan(
            CodePartitions codes,
            ScoreTable table,
            Tuning least,
            @Nullable ScanRule rule,
            QueryScale scale,
            int k,
            Eligible eligible) {
        ReadAhead ahead = new ReadAhead();
        density.reset();
        candidates.reset(k, Math.max(least.candidates(), k), rule, scale);

        EarlyTermination termination = least.earlyTermination();
        boolean settles = rule != null && !rule.calibrated() && eligible.matches() != null;
        int breakEven = codes.breakEven(eligible);
        int step = 0;
        long codesScanned = 0;
        int unproductive = 0;
        for (; step < codes.partitions(); step++) {
            // The partitions that the fixed part of the plan will still take, if none of them is productive.
            long owed = (long) least.nprobe() - step;
            if (termination != null) {
                owed = Math.min(owed, termination.patience() + 1L - unproductive);
            }
            if (settles && !convergence.isSettled(step, candidates.changes(), k)) {
                owed = Math.max(owed, ReadAhead.MOST_PARTITIONS);
            }
            float cutoff = rule == null ? Float.POSITIVE_INFINITY : rule.partitionCutoff(scale, candidates.kth());
            if (owed <= 0 && candidates.admitted() >= k && centroid(step) < cutoff) {
                break;
            }

            if (ahead.isEmpty()) {
                if (breakEven < codes.partitions() && outlasts(breakEven, step, owed, cutoff)) {
                    return gatherAll(codes, table, eligible, codesScanned);
                }
                ahead.lineUp(codes, order, step, likely(step, codes.partitions(), owed, cutoff));
                if (eligible.matches() != null) {
                    dropSparse(ahead, step, rule, scale, eligible);
                }
                if (codes.readAhead) {
                    ahead.read();
                }
            }
            int before = candidates.admitted();
            codesScanned += scan(ahead.next(), codes, table, eligible);
            if (termination != null) {
                unproductive = candidates.admitted() - before < termination.threshold() ? unproductive + 1 : 0;
            }
        }
        return candidates.drain(step, codesScanned);
    }

    /**
     * Tells whether the scan is set to go on beyond a step. The cutoff rises as the scan goes, so it is trusted only
     * once a share of the way has been covered.
     */
    private boolean outlasts(int last, int step, long owed, float cutoff) {
        return step + Math.max(0, owed) >= last || (step >= last / FORESIGHT && centroid(last) >= cutoff);
    }

    /** Ends a filtered scan by scoring every match, which covers every partition. */
    private ScanResult gatherAll(CodePartitions codes, ScoreTable table, Eligible eligible, long codesScanned) {
        int matches = new GatheredScan(requireNonNull(codes.stored), codes.wholeBlock)
                .scan(requireNonNull(eligible.matches()), table, candidates, eligible.accept());
        return candidates.drain(codes.partitions(), codesScanned + matches);
    }

    /** Passes over the waiting partitions that hold no match and, once the reach is known, those that hold too few. */
    private void dropSparse(ReadAhead ahead, int step, @Nullable ScanRule rule, QueryScale scale, Eligible eligible) {
        float kth = candidates.kth();
        ahead.retain((partition, place) -> density.isWorthScanning(
                partition.matches(eligible),
                partition.size(),
                rule == null || step + place < ScanRule.LEAST_PARTITIONS
                        ? Float.POSITIVE_INFINITY
                        : rule.depth(scale, kth, centroid(step + place))));
    }

    ScanTrace trace(CodePartitions codes, SearchParameters parameters, float[] query, int limit, IntPredicate accept) {
        Eligible eligible = Eligible.most(accept);
        ScoreTable table = start(codes, parameters, query, codes.partitions());
        candidates.reset(limit, limit, null, QueryScale.NONE);
        ReadAhead ahead = new ReadAhead();
        float[] centroids = new float[codes.partitions()];
        int[] codesBy = new int[codes.partitions()];
        int[] admittedBy = new int[codes.partitions()];
        try {
            for (int step = 0, scanned = 0; step < codesBy.length; step++) {
                if (ahead.isEmpty()) {
                    ahead.lineUp(codes, order, step, Math.min(ReadAhead.MOST_PARTITIONS, codesBy.length - step));
                    ahead.read();
                }
                scanned += scan(ahead.next(), codes, table, eligible);
                centroids[step] = centroid(step);
                codesBy[step] = scanned;
                admittedBy[step] = candidates.admitted();
            }
        } finally {
            order.clear();
        }
        Map<Integer, Integer> stepOf = new HashMap<>();
        for (int n = 0, step = 0; n < candidates.admitted(); n++) {
            while (admittedBy[step] <= n) {
                step++;
            }
            if (Ranked.score(candidates.admitted(n)) >= candidates.threshold()) {
                stepOf.put(Ranked.number(candidates.admitted(n)), step);
            }
        }
        ScanResult best = candidates.drain(codesBy.length, codesBy[codesBy.length - 1]);
        int[] steps = Arrays.stream(best.slots())
                .map(slot -> stepOf.getOrDefault(slot, 0))
                .toArray();
        return new ScanTrace(best.slots(), best.scores(), steps, centroids, codesBy, squaredLength(parameters, query));
    }

    private ScoreTable start(CodePartitions codes, SearchParameters parameters, float[] query, int nprobe) {
        order.rank(parameters.centroids(), codes.partitions(), query, nprobe);
        return lookup.fill(parameters, query, codes.wholeBlock.biased());
    }

    /** Returns the score of a step's centroid, lowered as the lookup table lowers those of the codes. */
    private float centroid(int step) {
        return order.score(step) - lookup.lowering();
    }

    private QueryScale scaleByNearestCentroid(SearchParameters parameters, float[] query, ScanRule rule) {
        return QueryScale.of(squaredLength(parameters, query), centroid(0), rule.typicalDistance());
    }

    /** A dot product's scores are lifted by the vectors' lengths, for which the nearest partition's lift stands. */
    private float squaredLength(SearchParameters parameters, float[] query) {
        return squaredLength(query, parameters.lift(order.partition(0)));
    }

    private float squaredLength(float[] query, float lift) {
        return Kernels.get().dot(query, 0, query, 0, query.length) + 2 * (lift - lookup.lowering());
    }

    /**
     * Returns how many partitions are worth fetching together from this step on. The cutoff rises fastest at first, so
     * it is trusted for no more partitions than have been scanned.
     */
    private int likely(int step, int partitions, long owed, float cutoff) {
        int most = Math.min(ReadAhead.MOST_PARTITIONS, partitions - step);
        int count = Math.clamp(owed, 1, most);
        while (count < Math.min(most, step) && centroid(step + count) >= cutoff) {
            count++;
        }
        return count;
    }

    /** Scans one partition, and returns how many codes that took. */
    private int scan(Partition partition, CodePartitions codes, ScoreTable table, Eligible eligible) {
        if (++scans % PARTITIONS_BETWEEN_YIELDS == 0) {
            YieldPoint.reach();
        }
        return partition.scan(codes.wholeBlock, table, scores, candidates, eligible);
    }
}
