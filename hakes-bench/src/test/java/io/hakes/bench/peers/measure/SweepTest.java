package io.hakes.bench.peers.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hakes.bench.peers.engine.EffortAxis;
import java.util.List;
import org.junit.jupiter.api.Test;

class SweepTest {
    /** Recall climbs towards a ceiling, and time grows with the effort. */
    private record Model(double ceiling, double overhead) implements Sweep.Probe {
        @Override
        public int[] efforts() {
            return new EffortAxis("effort", 0, 1, 1000).efforts();
        }

        @Override
        public EffortSample measure(int effort) {
            return sample(effort, ceiling * effort / (effort + 1), 1e6 / (overhead + effort));
        }
    }

    @Test
    void findsTheLeastEffortThatReachesALevelFromAnyGuess() {
        Model dial = new Model(1, 10);
        int[] efforts = dial.efforts();
        for (int wanted = 0; wanted < efforts.length; wanted++) {
            double level = dial.measure(efforts[wanted]).recall();
            for (int guess : new int[] {0, 7, 100, 5000}) {
                Bracket found =
                        Bracket.find(level, efforts, guess, 0, dial::measure).orElseThrow();
                assertThat(found.above().effort()).isEqualTo(efforts[wanted]);
                assertThat(found.below().effort()).isEqualTo(efforts[Math.max(0, wanted - 1)]);
            }
        }
    }

    @Test
    void choosesTheFastestOfTheDialsThatReachTheLevel() {
        Model generous = new Model(1, 400);
        Model middling = new Model(0.997, 100);
        Model lean = new Model(0.98, 10);
        List<Model> dials = List.of(generous, middling, lean);

        assertThat(Sweep.best(0.95, dials, 32).orElseThrow().axis()).isEqualTo(lean);
        assertThat(Sweep.best(0.99, dials, 32).orElseThrow().axis()).isEqualTo(middling);
        assertThat(Sweep.best(0.998, dials, 32).orElseThrow().axis()).isEqualTo(generous);
        assertThat(Sweep.best(0.9999, dials, 32)).isEmpty();
    }

    @Test
    void aDialThatOnlyJustReachesTheLevelIsChosenOnlyIfThereIsNoOther() {
        Model roomy = new Model(1, 2000);
        Model tight = new Model(0.992, 10);

        assertThat(Sweep.best(0.99, List.of(roomy, tight), 32).orElseThrow().axis())
                .isEqualTo(tight);
        assertThat(Sweep.bestWithMargin(0.99, List.of(roomy, tight), 32)
                        .orElseThrow()
                        .axis())
                .isEqualTo(roomy);
        assertThat(Sweep.bestWithMargin(0.99, List.of(tight), 32).orElseThrow().axis())
                .isEqualTo(tight);
    }

    @Test
    void interpolatesTheLogarithmOfSpeedAndNeverExtrapolates() {
        EffortSample below = sample(10, 0.94, 16_000);
        EffortSample above = sample(12, 0.98, 1_000);

        assertThat(new Bracket(0.95, below, above).timing().perSecond()).isCloseTo(8_000, within(1e-6));
        assertThat(new Bracket(0.95, below, above).timing().p50Micros()).isCloseTo(125, within(1e-6));
        assertThat(new Bracket(0.95, above, above).timing().perSecond()).isEqualTo(1_000);
    }

    private static EffortSample sample(int effort, double recall, double perSecond) {
        return new EffortSample(effort, recall, new Timing(perSecond, 1e6 / perSecond, 2e6 / perSecond));
    }
}
