package io.hakes.bench.peers.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.Test;

class GroundTruthTest {
    /** On a line, with the query at 0. Rows 9 and 10 tie for tenth place; row 12 is spare. */
    private final GroundTruth truth = new GroundTruth(
            new MappedPoints(
                    new MappedPoints.Shape(Metric.L2, 1, 12, 1, 0),
                    MemorySegment.ofArray(new float[] {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -10, 10.001f, 0.5f})),
            new float[][] {{0}},
            new int[][] {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}},
            12);

    @Test
    void aTieWithTheTenthNeighbourIsAHit() {
        assertThat(recallWithLast(truth, 9)).isEqualTo(1);
        assertThat(recallWithLast(truth, 10)).isEqualTo(1);
        assertThat(recallWithLast(truth, 11)).isEqualTo(0.9);
    }

    @Test
    void aRepeatedMissingOrUnindexedRowIsNoHit() {
        for (int row : new int[] {0, -1, 12}) {
            assertThat(recallWithLast(truth, row)).isEqualTo(0.9);
        }
    }

    @Test
    void anInsertedPointDisplacesTheTenthNeighbour() {
        assertThat(recallWithLast(truth.after(1), 12)).isEqualTo(1);
        assertThat(recallWithLast(truth.after(1), 9)).isEqualTo(0.9);
    }

    private static double recallWithLast(GroundTruth truth, int row) {
        return truth.recall(new int[][] {{0, 1, 2, 3, 4, 5, 6, 7, 8, row}});
    }
}
