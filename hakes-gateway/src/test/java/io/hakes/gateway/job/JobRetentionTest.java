package io.hakes.gateway.job;

import static io.hakes.gateway.job.Job.State.FAILED;
import static io.hakes.gateway.job.Job.State.RUNNING;
import static io.hakes.gateway.job.Job.State.SUCCEEDED;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class JobRetentionTest {
    private final List<Job> jobs = new ArrayList<>();
    private Instant now = Instant.EPOCH;

    @Test
    void theLatestHundredFinishedJobsStayBesideThoseUnderWay() {
        List<Job> expected = new ArrayList<>(ran("slow", RUNNING, 1));
        ran("busy", SUCCEEDED, 5);
        expected.addAll(ran("busy", SUCCEEDED, 100));

        assertThat(JobRetention.keep(jobs, now)).isEqualTo(expected);
    }

    @Test
    void otherCollectionsJobsDoNotPushOutTheFailuresThatABackOffCounts() {
        ran("mended", FAILED, 3);
        ran("mended", SUCCEEDED, 1);
        ran("failing", FAILED, 2);
        List<Job> expected = new ArrayList<>(ran("failing", FAILED, 9));
        List<Job> latest = ran("busy", SUCCEEDED, 100);
        expected.addAll(latest);

        assertThat(JobRetention.keep(jobs, now)).isEqualTo(expected);
        assertThat(JobRetention.keep(jobs, now.plus(Duration.ofDays(2)))).isEqualTo(latest);
    }

    private List<Job> ran(String collection, Job.State state, int times) {
        for (int i = 0; i < times; i++) {
            now = now.plusSeconds(1);
            Job.Status status = new Job.Status(state, 1, null, null, null, state == RUNNING ? null : now);
            jobs.add(new Job(
                    "job" + jobs.size(), Job.Type.BUILD, collection, collection, "", "", now, now, false, status));
        }
        return List.copyOf(jobs.subList(jobs.size() - times, jobs.size()));
    }
}
