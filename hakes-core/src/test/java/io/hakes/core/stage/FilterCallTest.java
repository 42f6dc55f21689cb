package io.hakes.core.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Tuning;
import io.hakes.index.scan.ScanPlan;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterCallTest {

    @ParameterizedTest
    @CsvSource({"10, 100, false", "10, 4096, false", "10, 4097, true", "5000, 100, true"})
    void aSearchWhoseRefiningWillBeHeavyIsHeavyInTheFilterStageToo(int k, int candidates, boolean heavy) {
        var query = new FilterCall.Query(new float[2], k, ScanPlan.fixed(Tuning.of(8, candidates)), null);

        var search = new FilterCall.Search(List.of(query), FilterCall.Search.ACTIVE, false, Integer.MAX_VALUE);

        assertThat(search.isHeavy()).isEqualTo(heavy);
    }
}
