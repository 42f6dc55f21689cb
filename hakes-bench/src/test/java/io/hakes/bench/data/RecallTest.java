package io.hakes.bench.data;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RecallTest {
    @Test
    void onlyTheFirstKTrueNeighboursCount() {
        int[][] truth = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}};

        assertThat(Recall.mean(new int[][] {{0, 1, 2, 9, 10}}, truth, 10)).isEqualTo(0.4);
    }

    @Test
    void aQueryWithFewerThanKMatchesIsScoredOnThoseAndARepeatedRowCountsOnce() {
        int[][] truth = {{3, 4}, {5, 6}};

        assertThat(Recall.ofEach(new int[][] {{4, 3}, {5, 5}}, truth, 10)).containsExactly(1, 0.5);
    }
}
