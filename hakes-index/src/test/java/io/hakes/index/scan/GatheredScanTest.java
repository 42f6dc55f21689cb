package io.hakes.index.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GatheredScanTest {
    private static final int SIZE = 4000;
    private static final ScanRule RULE = new ScanRule(0.1f, 0.1f, 0.5f, Integer.MAX_VALUE, true);

    /** Codes in partitions, and in rows that count how many of them are gathered. */
    private static final class Index implements StoredCodes {
        final float[][] points;
        final SearchParameters search;
        final byte[][] codes;
        final CodePartitions partitions;
        int gathered;

        Index(Metric metric, int dimension) {
            points = Points.correlated(SIZE, dimension, 0, 1);
            InsertParameters insert =
                    BaseBuilder.build(metric, Sample.of(points), BuildPlan.of(SIZE, dimension, null, null), _ -> {});
            search = SearchParameters.base(insert);
            codes = insert.encode(points);
            partitions = new CodePartitions(insert);
            IntStream.range(0, SIZE).forEach(slot -> partitions.append(slot, codes[slot]));
        }

        ScanResult search(CodePartitions in, ScanPlan plan, BitSet matches) {
            return in.search(
                    search,
                    search.reduce(points[0]),
                    plan,
                    10,
                    new Eligible(matches::get, matches.toLongArray(), matches.cardinality()));
        }

        @Override
        public int[] slotsIn(int partition) {
            throw new AssertionError("every partition is loaded");
        }

        @Override
        public byte[] code(int slot) {
            return codes[slot];
        }

        @Override
        public void locate(int[] slots, int count, MemorySegment[] memories, long[] offsets) {
            for (int i = 0; i < count; i++) {
                memories[i] = MemorySegment.ofArray(codes[slots[i]]);
                offsets[i] = 0;
            }
            gathered += count;
        }
    }

    /** The dimensions give codes shorter than a piece of eight bytes, of whole pieces, and with a part of one. */
    @ParameterizedTest
    @CsvSource({"COSINE, 5", "DOT, 16", "L2, 22"})
    void gatheredCodesScoreExactlyAsTheyDoInTheirPartitions(Metric metric, int dimension) {
        Index index = new Index(metric, dimension);
        ScanPlan everything = ScanPlan.fixed(Tuning.of(index.partitions.partitions(), SIZE));
        for (int count : new int[] {1, 31, 64, 203}) {
            BitSet matches = new BitSet();
            IntStream.range(0, count).forEach(i -> matches.set(17 * i + 3));
            index.gathered = 0;

            ScanResult gathered = index.search(index.partitions.loadingFrom(index), everything, matches);

            ScanResult scanned = index.search(index.partitions, everything, matches);
            assertThat(index.gathered).isEqualTo(count);
            assertThat(gathered.slots()).hasSize(count).isEqualTo(scanned.slots());
            assertThat(gathered.scores()).isEqualTo(scanned.scores());
        }
    }

    @Test
    void distantMatchesAreGatheredAndAsManyNearOnesAreNot() {
        Index index = new Index(Metric.L2, 24);
        int[] byDistance = Points.nearest(Metric.L2, index.points, index.points[0], SIZE);
        BitSet near = new BitSet();
        BitSet far = new BitSet();
        Arrays.stream(byDistance, 0, SIZE / 8).forEach(near::set);
        Arrays.stream(byDistance, SIZE - SIZE / 8, SIZE).forEach(far::set);
        CodePartitions stored = index.partitions.loadingFrom(index);
        ScanPlan plan = new ScanPlan(Tuning.of(8, 30), RULE);

        index.search(stored, plan, near);
        assertThat(index.gathered).isZero();

        ScanResult found = index.search(stored, plan, far);
        assertThat(index.gathered).isEqualTo(far.cardinality());
        assertThat(found.partitionsScanned()).isEqualTo(stored.partitions());
        assertThat(found.slots()).hasSizeGreaterThanOrEqualTo(10).doesNotHaveDuplicates();
    }
}
