package io.hakes.core.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Tuning;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanRule;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterCallTest {

    @ParameterizedTest
    @CsvSource({"10, 100, false", "10, 4096, false", "10, 4097, true", "5000, 100, true"})
    void aSearchWhoseRefiningWillBeHeavyIsHeavyInTheFilterStageToo(int k, int candidates, boolean heavy) {
        assertThat(isHeavy(k, ScanPlan.fixed(Tuning.of(8, candidates)))).isEqualTo(heavy);
    }

    @Test
    void theTuningThatACalibratedRuleReplacesMakesNoSearchHeavy() {
        ScanRule calibrated = new ScanRule(0.1f, 0.05f, 0.5f, 100, true);

        assertThat(isHeavy(400, new ScanPlan(Tuning.of(8, 10_000), calibrated))).isFalse();
    }

    private static boolean isHeavy(int k, ScanPlan plan) {
        var query = new FilterCall.Query(new float[2], k, plan, null);
        return new FilterCall.Search(List.of(query), FilterCall.Search.ACTIVE, false, Integer.MAX_VALUE).isHeavy();
    }
}
