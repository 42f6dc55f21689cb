package io.hakes.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.http.Access;
import io.hakes.core.http.Grant;
import io.hakes.gateway.job.Job;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JobViewTest {
    private static final Grant LIMITED = new Grant(Access.ADMIN, List.of("c"), null, null, null);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "waiting for refine shard 0 at http://refine-0:8080, which is away",
                "waiting: refine shard 0 at http://refine-0:8080 does not answer"
            })
    void aKeyThatIsLimitedToCollectionsDoesNotSeeWhichWorkerAJobWaitsFor(String phase) {
        assertThat(shown(phase, LIMITED)).isEqualTo("waiting");
        assertThat(shown(phase, Grant.unlimited(Access.READ))).isEqualTo(phase);
    }

    @Test
    void itSeesEveryOtherPhase() {
        assertThat(shown("trimming the log", LIMITED)).isEqualTo("trimming the log");
    }

    @Test
    void itSeesNoAddressInTheErrorOfAFailedJob() {
        String error = "refine shard 0 cannot be reached at http://refine-0:8080: Connection refused: /10.0.0.7:8080";
        Job.Status status = new Job.Status(Job.State.FAILED, 0.3, null, null, error, Instant.EPOCH);
        Job job = new Job("id", Job.Type.BUILD, "c", "c-id", "a test", "gateway", Instant.EPOCH, null, false, status);
        Grant unlimited = Grant.unlimited(Access.READ);
        assertThat(JobController.JobView.of(job, LIMITED).error())
                .isEqualTo("refine shard 0 cannot be reached at [hidden]");
        assertThat(JobController.JobView.of(job, unlimited).error()).isEqualTo(error);
    }

    private static String shown(String phase, Grant grant) {
        Job.Status status = new Job.Status(Job.State.RUNNING, 0.3, phase, null, null, null);
        Job job = new Job("id", Job.Type.ERASE, "c", "c-id", "a test", "gateway", Instant.EPOCH, null, false, status);
        return JobController.JobView.of(job, grant).phase();
    }
}
