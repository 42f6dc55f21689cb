package io.hakes.index.scan;

import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.ScoreTable;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.LongStream;

/** One thread's search loop, with the scratch space that it reuses. It keeps no index alive between searches. */
final class Scanner {
    private static final int PARTITIONS_BETWEEN_YIELDS = 32;
    private static final ThreadLocal<Scanner> SCANNERS = ThreadLocal.withInitial(Scanner::new);

    private final LookupTable lookup = new LookupTable();
    private final PartitionOrder order = new PartitionOrder();
    private final ReadAhead ahead = new ReadAhead();
    private final CandidateHeap candidates = new CandidateHeap();
    private final float[] scores = new float[Kernels.get().blockSize()];
    private int scans;

    static Scanner ofThisThread() {
        return SCANNERS.get();
    }

    ScanResult search(
            CodePartitions codes,
            SearchParameters parameters,
            float[] query,
            Tuning tuning,
            int minimum,
            IntPredicate accept) {
        ScoreTable table = start(codes, parameters, query, tuning.nprobe());
        candidates.reset(Math.max(tuning.candidates(), minimum), null);
        EarlyTermination rule = tuning.earlyTermination();
        int scanned = 0;
        long codesScanned = 0;
        int unproductive = 0;
        while (scanned < codes.partitions()) {
            int before = candidates.admitted();
            int sure = Math.min(tuning.nprobe(), codes.partitions()) - scanned;
            if (rule != null) {
                sure = (int) Math.min(sure, rule.patience() + 1L - unproductive);
            }
            codesScanned += scanNext(codes, sure, table, accept);
            scanned++;
            boolean enough = scanned >= tuning.nprobe();
            if (rule != null) {
                unproductive = candidates.admitted() - before < rule.threshold() ? unproductive + 1 : 0;
                enough |= unproductive > rule.patience();
            }
            if (enough && candidates.size() >= minimum) {
                break;
            }
        }
        ahead.clear();
        return candidates.drain(scanned, codesScanned);
    }

    ScanTrace trace(CodePartitions codes, SearchParameters parameters, float[] query, int limit, IntPredicate accept) {
        ScoreTable table = start(codes, parameters, query, codes.partitions());
        LongStream.Builder log = LongStream.builder();
        candidates.reset(limit, log);
        int[] admittedBy = new int[codes.partitions()];
        int[] codesBy = new int[codes.partitions()];
        for (int step = 0, scanned = 0; step < codesBy.length; step++) {
            scanned += scanNext(codes, codesBy.length - step, table, accept);
            codesBy[step] = scanned;
            admittedBy[step] = candidates.admitted();
        }
        ahead.clear();
        long[] admitted = log.build().toArray();
        float[] estimates = new float[admitted.length];
        for (int i = 0; i < admitted.length; i++) {
            estimates[i] = Ranked.score(admitted[i]);
        }
        return new ScanTrace(
                Arrays.stream(admitted).mapToInt(Ranked::number).toArray(), estimates, admittedBy, codesBy);
    }

    private ScoreTable start(CodePartitions codes, SearchParameters parameters, float[] query, int nprobe) {
        ahead.clear();
        order.rank(parameters.centroids(), codes.partitions(), query, nprobe);
        return lookup.fill(parameters, query, codes.wholeBlock.biased());
    }

    private void reachYieldPoint() {
        try {
            YieldPoint.reach();
        } catch (RuntimeException cancelled) {
            ahead.clear();
            throw cancelled;
        }
    }

    /** Scans the next partition, of {@code sure} that are still to come, and returns its size. */
    private int scanNext(CodePartitions codes, int sure, ScoreTable table, IntPredicate accept) {
        if (++scans % PARTITIONS_BETWEEN_YIELDS == 0) {
            reachYieldPoint();
        }
        return ahead.next(codes, order, sure).scan(codes.wholeBlock, table, scores, candidates, accept);
    }
}
