package io.hakes.gateway.maintain;

import static io.hakes.gateway.job.Job.State.CANCELLED;
import static io.hakes.gateway.job.Job.State.FAILED;
import static io.hakes.gateway.job.Job.State.SUCCEEDED;
import static io.hakes.gateway.job.Job.Type.BUILD;
import static io.hakes.gateway.job.Job.Type.CHECKPOINT;
import static io.hakes.gateway.job.Job.Type.TUNE;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.gateway.job.Job;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobHistoryTest {
    private final List<Job> jobs = new ArrayList<>();
    private Instant now = Instant.EPOCH;

    @Test
    void withNoHistoryNothingWaits() {
        assertThat(after(Duration.ZERO).isCooldownOver()).isTrue();
        assertThat(Job.Type.values()).allMatch(after(Duration.ZERO)::allows);
    }

    @Test
    void theRestIsTenTimesTheLastIndexJobAndTenSeconds() {
        ran(BUILD, SUCCEEDED, ofMinutes(5));
        ran(TUNE, SUCCEEDED, ofSeconds(3));
        assertWaits(ofSeconds(40), JobHistory::isCooldownOver);
        assertThat(Job.Type.values()).as("what cannot wait").allMatch(after(Duration.ZERO)::allows);
    }

    @Test
    void aCheckpointRestsOnlyFromCheckpoints() {
        ran(CHECKPOINT, SUCCEEDED, ofSeconds(2));
        assertWaits(ofSeconds(30), history -> history.allows(CHECKPOINT));
        assertThat(after(Duration.ZERO).isCooldownOver()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 2", "3, 4", "9, 256", "70, 256"})
    void repeatedFailuresHoldOffTheirOwnKindEverLongerAndOtherIndexJobsForAMinute(int failures, int minutes) {
        for (int i = 0; i < failures; i++) {
            ran(BUILD, i % 2 == 0 ? FAILED : CANCELLED, ofSeconds(1));
        }
        assertWaits(ofMinutes(minutes), history -> history.allows(BUILD));
        assertWaits(ofMinutes(1), history -> history.allows(TUNE));
        assertThat(after(Duration.ZERO).allows(CHECKPOINT)).isTrue();
    }

    @Test
    void onlyASuccessOfTheSameKindEndsTheBackOff() {
        ran(BUILD, FAILED, ofSeconds(1));
        ran(BUILD, FAILED, ofSeconds(1));
        ran(TUNE, SUCCEEDED, Duration.ZERO);
        assertWaits(ofMinutes(2), history -> history.allows(BUILD));
        ran(BUILD, SUCCEEDED, ofSeconds(1));
        ran(BUILD, FAILED, ofSeconds(1));
        assertWaits(ofMinutes(1), history -> history.allows(BUILD));
    }

    @Test
    void failedCheckpointsHoldOffNoIndexJob() {
        ran(CHECKPOINT, FAILED, ofSeconds(1));
        ran(CHECKPOINT, FAILED, ofSeconds(1));
        assertWaits(ofMinutes(2), history -> history.allows(CHECKPOINT));
        assertThat(after(Duration.ZERO).allows(BUILD)).isTrue();
    }

    @Test
    void anIndexJobUnderWayHoldsOffTheOthersHoweverLongItTakes() {
        String over = ran(TUNE, SUCCEEDED, ofSeconds(1));
        String running = add(BUILD, now, new Job.Status(Job.State.RUNNING, 0, "fitting", null, null, null));
        JobHistory history = after(Duration.ofDays(1));
        assertThat(history.isUnderWay(running)).isTrue();
        assertThat(history.isUnderWay(over)).isFalse();
        assertThat(history.isCooldownOver()).isFalse();
        assertThat(List.of(Job.Type.values())).filteredOn(history::allows).containsExactly(CHECKPOINT, Job.Type.ERASE);
    }

    private void assertWaits(Duration pause, Predicate<JobHistory> mayStart) {
        assertThat(mayStart).rejects(after(pause.minusMillis(1))).accepts(after(pause.plusMillis(1)));
    }

    private JobHistory after(Duration pause) {
        return new JobHistory(jobs, now.plus(pause));
    }

    private String ran(Job.Type type, Job.State outcome, Duration took) {
        Instant start = now;
        now = now.plus(took);
        return add(type, start, new Job.Status(outcome, 1, null, null, null, now));
    }

    private String add(Job.Type type, Instant start, Job.Status status) {
        String id = "job" + jobs.size();
        jobs.add(new Job(id, type, "c", "c-id", "a test", "gateway", Instant.EPOCH, start, false, status));
        return id;
    }
}
