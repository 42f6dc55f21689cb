package io.hakes.filter;

import static io.hakes.filter.TestIndex.BASE;
import static io.hakes.filter.TestIndex.OTHER;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.FilterCall;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ParameterSetsTest {
    private final ParameterSets both = ParameterSets.NONE.with(
            new LogEntry.Parameters(7, Map.of(1, BASE.toBytes(), 2, OTHER.toBytes()), List.of(1, 2), 2));

    @Test
    void aChangeLeavesTheSetsThatASearchAlreadyHasAlone() {
        ParameterSets pruned = both.with(new LogEntry.Parameters(7, Map.of(), List.of(1), 1));

        assertThat(pruned.versions()).containsOnlyKeys(1);
        assertThat(pruned.get(FilterCall.Search.ACTIVE).toBytes()).isEqualTo(BASE.toBytes());
        assertThat(both.versions()).containsOnlyKeys(1, 2);
        assertThat(both.get(FilterCall.Search.ACTIVE).toBytes()).isEqualTo(OTHER.toBytes());
    }

    @Test
    void eachSetupEntryAddsOneVersionAndKeepsTheOthers() {
        List<LogEntry.Parameters> entries = both.setupEntries(7).stream()
                .map(entry -> (LogEntry.Parameters) entry.get())
                .toList();

        assertThat(entries)
                .extracting(entry -> List.copyOf(entry.added().keySet()))
                .containsExactly(List.of(1), List.of(2));
        assertThat(entries).allSatisfy(entry -> {
            assertThat(entry.table()).isEqualTo(7);
            assertThat(entry.kept()).containsExactly(1, 2);
            assertThat(entry.active()).isEqualTo(2);
        });
    }
}
