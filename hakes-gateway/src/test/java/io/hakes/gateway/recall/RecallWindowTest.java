package io.hakes.gateway.recall;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.metadata.MetadataFilter;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class RecallWindowTest {
    private static final MetadataFilter FILTER = MetadataFilter.parse(Map.of("lang", "en"), 8);

    private final RecallWindow window = new RecallWindow(new RecallConditions(1, 0, 0.95));

    @Test
    void aShortfallOfFilteredSearchesIsMeasuredButNotHeldAgainstTheOthers() {
        add(0, 40, FILTER, 0.5);
        assertThat(window.latest().orElseThrow().fallsShort()).isTrue();
        assertThat(window.latestUnfiltered()).isEmpty();

        add(0, 40, null, 1);
        assertThat(window.latest().orElseThrow().recall()).isEqualTo(0.75);
        assertThat(window.latestUnfiltered().orElseThrow().recall()).isEqualTo(1);
    }

    @Test
    void unfilteredSearchesThatHaveLeftTheWindowNoLongerCount() {
        add(0, 40, null, 0.5);
        add(40, 1040, FILTER, 1);
        assertThat(window.latest().orElseThrow().recall()).isEqualTo(1);
        assertThat(window.latestUnfiltered()).isEmpty();
    }

    private void add(int from, int to, @Nullable MetadataFilter filter, double recall) {
        for (int i = from; i < to; i++) {
            window.add(QuerySample.SampledQuery.of(new float[] {i}, 10, filter), recall);
        }
    }
}
