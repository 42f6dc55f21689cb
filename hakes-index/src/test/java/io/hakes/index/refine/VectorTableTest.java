package io.hakes.index.refine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.segment.Lifetime;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VectorTableTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 20})
    void anExactSearchCanBeCancelled(int queries) {
        float[][] points = Points.correlated(1000, 8, 0, 1);
        VectorTable table = new VectorTable(8, Metric.L2);
        table.apply(
                1,
                IntStream.range(0, points.length)
                        .mapToObj(i -> new Change.Put(Row.upserted(
                                i, "p" + i, Metadata.EMPTY, VectorTable.payload(points[i], null), Lifetime.UNTIMED)))
                        .toList());
        AtomicInteger reached = new AtomicInteger();
        Runnable cancelPartWay = () -> {
            if (reached.incrementAndGet() == 10) {
                throw new CancellationException();
            }
        };

        assertThatThrownBy(() -> YieldPoint.handledBy(
                        cancelPartWay, () -> table.rankAll(table.acquire(), Arrays.copyOf(points, queries), 1, 7)))
                .isInstanceOf(CancellationException.class);
    }

    /** A large shift leaves scores that differ only by rounding, and a small scale makes them underflow. */
    @ParameterizedTest
    @CsvSource({"0,1", "1000,1", "1e5,1", "0,1e16", "0,1e-21", "3,1e-23", "0,1e-42"})
    void manyQueriesAtOnceGetTheAnswersThatEachGetsAlone(float shift, float scale) {
        float[][] points = Points.correlated(700, 37, shift, scale);
        float[][] queries = Arrays.copyOf(points, 20);
        for (Metric metric : Metric.values()) {
            VectorTable table = new VectorTable(37, metric);
            // Each vector is there twice, so every place is a tie.
            table.apply(
                    1,
                    IntStream.range(0, 2 * points.length)
                            .mapToObj(i -> new Change.Put(Row.upserted(
                                    i,
                                    "p" + (9999 - i),
                                    Metadata.EMPTY,
                                    VectorTable.payload(points[i % points.length], null),
                                    Lifetime.UNTIMED)))
                            .toList());
            Ranking[] together = table.rankAll(table.acquire(), queries, 1, 7);
            for (int q = 0; q < queries.length; q++) {
                Ranking alone = table.rankAll(table.acquire(), queries[q], 1, 7, null);
                assertThat(together[q].slots()).as("%s, query %d", metric, q).isEqualTo(alone.slots());
                assertThat(together[q].scores()).isEqualTo(alone.scores());
            }
        }
    }
}
