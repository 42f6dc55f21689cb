package io.hakes.gateway.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class JobTest {
    private static final Job.Status RUNNING = Job.Status.running(0.5, "fitting", null);
    private static final Job QUEUED = new Job(
            "id", Job.Type.BUILD, "c", "c-id", "a test", "gateway", Instant.EPOCH, null, false, Job.Status.QUEUED);

    @Test
    void aQueuedJobIsCancelledAtOnceWhateverItsOwnerReportsLater() {
        assertThat(QUEUED.askedToCancel().with(RUNNING).status().state()).isEqualTo(Job.State.CANCELLED);
    }

    @Test
    void aRunningJobIsOnlyAskedToStop() {
        Job asked = QUEUED.with(RUNNING).askedToCancel();
        assertThat(asked.cancelAsked()).isTrue();
        assertThat(asked.status()).isEqualTo(RUNNING);
    }

    @Test
    void aLateReportDoesNotPutARunningJobBackInTheQueue() {
        assertThat(QUEUED.with(RUNNING).with(Job.Status.QUEUED).status()).isEqualTo(RUNNING);
    }

    @Test
    void aCancellationStopsAJobOnlyBeforeItsPointOfNoReturn() {
        JobContext early = new JobContext(QUEUED);
        early.cancel();
        assertThatThrownBy(early::passPointOfNoReturn).isInstanceOf(CancellationException.class);

        JobContext late = new JobContext(QUEUED);
        late.passPointOfNoReturn();
        late.cancel();
        assertThat(late.await(Mono.just("activated"))).isEqualTo("activated");
    }

    @Test
    void aJobThatIsOverStaysAsItIs() {
        Job done = QUEUED.with(Job.Status.succeeded(Map.of()));
        assertThat(done.askedToCancel()).isEqualTo(done);
    }
}
