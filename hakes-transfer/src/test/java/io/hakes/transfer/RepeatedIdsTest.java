package io.hakes.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RepeatedIdsTest {
    @Test
    void distinctIdsGiveNoWarningAndAnEarlyOneIsRecognisedPastTheLastThatIsRemembered() {
        RepeatedIds ids = new RepeatedIds();
        IntStream.range(0, 1_100_000).forEach(i -> ids.add(null, Integer.toString(i), ""));
        assertThat(ids.warning()).isEmpty();
        ids.add(null, "7", "row 9");
        assertThat(ids.warning())
                .contains("Warning: at least 1 row replaced an earlier row with the same id, first '7' at row 9.");
    }
}
