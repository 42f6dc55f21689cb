package io.hakes.gateway.recall;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.metadata.MetadataFilter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class QuerySampleTest {
    private final QuerySample sample = new QuerySample();

    @Test
    void oneVectorIsMeasuredWithEachOfItsFiltersAndTrainedOnOnce() {
        MetadataFilter filter = MetadataFilter.parse(Map.of("lang", "en"), 8);
        sample.offer(QuerySample.SampledQuery.of(new float[] {1}, 10, filter), true);
        sample.offer(QuerySample.SampledQuery.of(new float[] {1}, 10, null), true);
        sample.offer(QuerySample.SampledQuery.of(new float[] {1}, 10, filter), true);

        assertThat(sample.takeUnmeasured(5))
                .map(QuerySample.SampledQuery::filter)
                .containsExactly(null, filter);
        assertThat(sample.queries()).hasSize(1);
    }

    @Test
    void largeFiltersPushOutTheOldestQueries() {
        MetadataFilter large = new MetadataFilter.In("text", List.of("x".repeat(100_000)));
        for (int round = 0; round < 2; round++) {
            for (int i = 0; i < 100; i++) {
                sample.offer(QuerySample.SampledQuery.of(new float[] {i}, 10, large), true);
            }
            assertThat(sample.bytes()).isBetween(1_000_000L, 1_100_000L);
            assertThat(sample.takeUnmeasured(100)).hasSize(10).allMatch(query -> query.vector()[0] >= 90);
        }
    }
}
