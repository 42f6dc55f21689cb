package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.stress.LoadResult.Outcome;
import io.hakes.bench.stress.LoadResult.Response;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Made-up spells of ten seconds, on a server that serves a hundred a second. */
class OverloadTrialTest {
    private static final LoadResult CALM = spell(50, 1, 10);
    private static final LoadResult SHEDDING = spell(500, 5, 1000);

    @Test
    void aServerThatShedsAndRecoversPasses() {
        assertThat(failures(SHEDDING, CALM, 100)).isEmpty();
    }

    @Test
    void aServerThatQueuesEverythingFails() {
        assertThat(failures(spell(500, 1, 40_000), CALM, 100)).contains("nothing was shed", "took over 10000 ms");
    }

    @Test
    void aServerThatShedsNearlyEverythingFails() {
        assertThat(failures(spell(500, 50, 10), CALM, 100)).contains("over half the capacity");
    }

    @Test
    void aServerThatDoesNotRecoverFails() {
        assertThat(failures(SHEDDING, spell(50, 2, 30), 70)).contains("still shed", "median latency", "below 80%");
    }

    @Test
    void aClientThatCannotKeepUpProvesNothing() {
        assertThat(failures(spell(300, 3, 1000), CALM, 100)).contains("fell short of its rate");
    }

    private static String failures(LoadResult flood, LoadResult after, double capacityAfter) {
        Checks checks = new Checks();
        new OverloadTrial(100, CALM, flood, after, capacityAfter).judge("searches", checks);
        return String.join("; ", checks.failures());
    }

    /** One request in so many is served, and the rest are shed. */
    private static LoadResult spell(int perSecond, int servedOneIn, long millis) {
        List<Response> answers = IntStream.range(0, 10 * perSecond)
                .mapToObj(i -> {
                    long due = i * 1_000_000_000L / perSecond;
                    Outcome outcome = i % servedOneIn == 0 ? Outcome.SERVED : Outcome.SHED;
                    return new Response(i, due, due, due + millis * 1_000_000, outcome, "");
                })
                .toList();
        return new LoadResult(0, 10_000_000_000L, answers);
    }
}
