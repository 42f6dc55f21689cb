package io.hakes.bench.systems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.bench.systems.RunningSystem.UnavailableException;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class EffortSweepTest {
    @Test
    void theEffortFoundIsEnoughAndWithinAThirtiethOfTheLeast() throws IOException {
        for (int needed : new int[] {10, 17, 40, 41, 333, 1000}) {
            assertThat(EffortSweep.least(0.99, ef -> ef >= needed ? 0.99 : 0.98).ef())
                    .isBetween(needed, needed + needed / 30);
        }
    }

    @Test
    void aSystemThatNeverReachesTheRecallIsLeftOut() {
        assertThatThrownBy(() -> EffortSweep.least(0.99, _ -> 0.985))
                .isInstanceOf(UnavailableException.class)
                .hasMessage("its recall is only 0.9850 at ef 1000");
    }
}
