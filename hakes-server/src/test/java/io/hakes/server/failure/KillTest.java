package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.randomVector;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.MixedLoad;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A cluster of real processes under load, with SIGKILL. Checkpoints are small, so the log is trimmed all the time. */
@Tag("slow")
class KillTest {
    @Test
    void replicasComeAndGoUnnoticedAndKillingEverythingLosesNothing(@TempDir Path directory) throws IOException {
        try (Deployment cluster =
                Deployment.processes(directory, "--hakes.checkpoint.size=100KB", "--hakes.log-limit=2MB")) {
            cluster.addFilter("filterA", 0);
            cluster.addFilter("filterB", 0);
            cluster.addRefine("refine0A", 0);
            cluster.addRefine("refine0B", 0);
            cluster.addRefine("refine1", 1);
            cluster.awaitReady();
            Api gateway = cluster.api();
            TestCollection c = TestCollection.create(
                    () -> gateway, MixedLoad.DIMENSION, "l2", Map.of("policy", "ivf", "refineShards", 2));

            try (MixedLoad load = new MixedLoad(c)) {
                c.run("build");
                load.await(100);
                cluster.stop("filterA");
                load.await(100);
                cluster.stop("refine0A");
                load.await(300);
                cluster.addFilter("filterNew", 0);
                cluster.addRefine("refineNew", 0);
                cluster.awaitReady();
                load.await(50);
                load.verify();
                assertThat(load.failedSearches()).isEmpty();
                assertThat(load.failedWrites()).isEmpty();
            }
            assertThat(cluster.output("filterNew")).contains("Copying filter group 0 from");
            assertThat(cluster.output("refineNew")).contains("Copying refine shard 0 from");
            cluster.stop("filterNew");
            cluster.stop("refineNew");
            JsonNode fromTheOld = answers(c);
            List.of("filterNew", "refineNew").forEach(cluster::start);
            cluster.awaitReady();
            cluster.stop("filterB");
            cluster.stop("refine0B");
            assertThat(answers(c)).isEqualTo(fromTheOld);

            try (MixedLoad load = new MixedLoad(c)) {
                load.await(100);
                cluster.killAllAndRestart();
                load.await(50);
                load.verify();
                assertThat(load.failedWrites()).isNotEmpty();
            }
        }
    }

    @Test
    void aJobWhoseGatewayIsKilledFailsCleanlyAndCanBeRunAgainElsewhere(@TempDir Path directory) throws IOException {
        try (Deployment cluster = Deployment.processes(directory, "--hakes.lease=3s")) {
            cluster.addGateway("doomed");
            cluster.addFilter("filter", 0);
            cluster.addRefine("refine", 0);
            cluster.awaitReady();
            TestCollection c = TestCollection.create(cluster::api, 8, "l2", Map.of());
            c.upsert(TestCollection.randomPoints(500, 8));
            // No worker serves a second shard, so the build stays half done.
            JsonNode job = cluster.api("doomed")
                    .post(c.path() + "/jobs", Map.of("type", "build", "sharding", Map.of("refineShards", 2)))
                    .expect(202);
            Api.eventually()
                    .until(() -> cluster.api()
                                    .get("/v1/jobs/" + job.get("id").asString())
                                    .ok()
                                    .get("progress")
                                    .asDouble()
                            > 0.5);
            cluster.stop("doomed");

            assertThat(cluster.api().awaitJob(job).get("error").asString()).isEqualTo("the server that ran it stopped");
            c.run("build");
            assertThat(c.count()).isEqualTo(500);
        }
    }

    private static JsonNode answers(TestCollection c) {
        Random random = new Random(1);
        Map<String, ?> thin = Map.of("nprobe", 3, "candidates", 15);
        return c.post(
                        "/search/batch",
                        Map.of(
                                "searches",
                                Stream.generate(() -> Map.of(
                                                "vector", randomVector(random, MixedLoad.DIMENSION), "tuning", thin))
                                        .limit(200)
                                        .toList()))
                .ok();
    }
}
