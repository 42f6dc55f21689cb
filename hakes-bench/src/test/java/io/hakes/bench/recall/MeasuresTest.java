package io.hakes.bench.recall;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.index.Metric;
import java.util.List;
import org.junit.jupiter.api.Test;

class MeasuresTest {
    @Test
    void recallCountsOnlyTheTenTrueNeighboursAmongTheRowsAskedAbout() {
        int[][] truth = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}};
        Trial trial = Trial.of(
                new DataSet("line", Metric.L2, new float[11][1], new float[1][1], List.of(), List.of(), truth));
        int[][] answers = {{0, 1, 2, 9, 10}};
        assertThat(trial.recall(answers, _ -> true)).isEqualTo(0.4);
        assertThat(trial.recall(answers, row -> row >= 5)).isEqualTo(0.2);
    }

}
