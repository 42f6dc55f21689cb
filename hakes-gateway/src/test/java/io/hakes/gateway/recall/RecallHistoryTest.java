package io.hakes.gateway.recall;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.StoredJson;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecallHistoryTest {

    @Test
    void aSeriesOfTheFirstReleaseKeepsTheConditionsOfItsLastMeasurement() {
        String stored = """
                {"format": 1, "measurements": [], "regime": {"version": 2, "tunedAt": 7, "target": 0.95}}""";
        assertThat(StoredJson.read(stored.getBytes(UTF_8), RecallHistory.Series.class))
                .isEqualTo(new RecallHistory.Series(List.of(), new RecallConditions(2, 7, 0.95)));
    }
}
