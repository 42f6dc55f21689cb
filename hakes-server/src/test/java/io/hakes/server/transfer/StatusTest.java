package io.hakes.server.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class StatusTest {
    @Test
    void theReportAndTheExitCodeFollowAClusterAsItsShardGoes(@TempDir Path folder) throws IOException {
        Api api;
        try (Deployment cluster = Deployment.cluster(folder, 1, 1)) {
            cluster.addRefine("spare", 0);
            cluster.awaitReady();
            api = cluster.api();
            TestCollection docs = TestCollection.create(cluster::api, 4, "l2", Map.of());
            docs.upsert(TestCollection.randomPoints(1200, 4));

            assertThat(awaitExitCode(api, 0).out())
                    .contains(" is healthy.")
                    .containsPattern("refine 0 +\\S+ .* ready")
                    .containsPattern(docs.name() + " +1,200 +4 +l2 +- +exact");

            cluster.stop("spare");
            assertThat(awaitExitCode(api, 3).out()).contains(" is degraded.", "! ");

            cluster.stop("refine0");
            Run failing = awaitExitCode(api, 4);
            JsonNode problem = api.get("/v1/cluster").ok().at("/problems/0");
            assertThat(failing.out())
                    .contains(" is unavailable.", problem.get("effect").asString());
        }
        Run unanswered = Run.of(api, "status");
        unanswered.failsWith("cannot connect");
        assertThat(unanswered.status()).isOne();
    }

    private static Run awaitExitCode(Api api, int code) {
        return Api.eventually().until(() -> Run.of(api, "status"), run -> run.status() == code);
    }
}
