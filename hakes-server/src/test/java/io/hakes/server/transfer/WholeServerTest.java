package io.hakes.server.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeout;

import io.hakes.index.fault.Damage;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** {@code backup-all} and {@code restore-all}. */
@ExtendWith(Topology.Cleanup.class)
@Tag("slow")
class WholeServerTest {
    private static final Map<String, ?> PLAIN = Map.of("dimension", 1, "metric", "l2");

    @TempDir
    Path folder;

    @Test
    void aNewServerGetsTheCollectionsTenantsAliasesAndKeysOfTheOld() throws IOException {
        Path backup = folder.resolve("backups/monday");
        String secret;
        try (Deployment old =
                Deployment.standalone(folder.resolve("old"), "--hakes.api-key=old-key", "--hakes.read-key=read-key")) {
            Api api = old.api();
            api.put("/v1/collections/Notes", PLAIN).expect(201);
            api.put("/v1/collections/notes", Map.of("dimension", 1, "metric", "l2", "multiTenant", true))
                    .expect(201);
            api.put("/v1/aliases/live", Map.of("collection", "notes"));
            for (String tenant : List.of("acme", "other")) {
                api.post(
                                "/v1/collections/notes/points",
                                Map.of("tenant", tenant, "points", List.of(TestCollection.point(tenant + "-1", 1))))
                        .ok();
            }
            secret = api.post("/v1/keys", Map.of("name", "shop", "access", "write", "tenant", "acme"))
                    .expect(201)
                    .get("key")
                    .asString();

            Run.withKey(api.withKey(secret), folder, "backup-all", backup).failsWith("'shop' is limited");
            Run.withKey(api.withKey("read-key"), folder, "backup-all", backup).failsWith("--without-keys");
            assertThat(Run.withKey(api, folder, "backup-all", backup).succeeds().err())
                    .contains("Backed up 2 collections, 1 alias and 1 key");
        }
        assertThat(backup.getParent().toFile().list()).containsExactly("monday");
        assertThat(backup.toFile().list()).containsExactlyInAnyOrder("manifest", "Notes.hakes", "notes~2.hakes");
        assertThat(backup.resolve("manifest")).content().doesNotContain(secret);
        Run.of(Topology.STANDALONE.api(), "restore-all", backup).failsWith("has 1 key", "--without-keys");

        try (Deployment fresh = Deployment.standalone(folder.resolve("new"), "--hakes.api-key=new-key")) {
            assertThat(Run.withKey(fresh.api(), folder, "restore-all", backup)
                            .succeeds()
                            .err())
                    .contains("Restored 2 collections, 1 alias and 1 key");

            // The tenant's key works again, through the alias, and needs no flag.
            Path export = folder.resolve("acme.jsonl");
            Run.withKey(fresh.api().withKey(secret), folder, "export", "live", export)
                    .succeeds();
            assertThat(export).hasContent("{\"id\":\"acme-1\",\"vector\":[1.0]}");
            Run.withKey(fresh.api().withKey(secret), folder, "import", "live", export, "--id-prefix", "x")
                    .succeeds();
            assertThat(fresh.api().get("/v1/collections/notes/tenants").ok().get("tenants"))
                    .map(tenant -> tenant.get("count").asInt())
                    .containsExactly(2, 1);
        }
    }

    @Test
    void nothingIsOverwrittenAndARestoreThatFailedCanGoOn() throws IOException {
        Path backup = folder.resolve("backup");
        try (Deployment server = Deployment.standalone(folder.resolve("data"))) {
            Api api = server.api();
            List.of("a", "b")
                    .forEach(name -> api.put("/v1/collections/" + name, PLAIN).expect(201));
            api.put("/v1/aliases/live", Map.of("collection", "b"));
            Run.of(api, "backup-all", backup).succeeds();
            Run.of(api, "backup-all", backup).failsWith("exists");
            Run.of(api, "restore-all", backup).failsWith("already has 'a', 'b', 'live'");
            api.delete("/v1/aliases/live");
            List.of("a", "b").forEach(name -> api.delete("/v1/collections/" + name));

            byte[] whole = Files.readAllBytes(backup.resolve("b.hakes"));
            Files.delete(backup.resolve("b.hakes"));
            Run.of(api, "restore-all", backup).failsWith("'b.hakes', which is not in its folder");
            api.get("/v1/collections/a").expect(404);
            Files.write(backup.resolve("b.hakes"), Arrays.copyOf(whole, whole.length - 1));
            Run.of(api, "restore-all", backup).failsWith("b.hakes: the backup is corrupt", "--skip-existing");
            Files.write(backup.resolve("b.hakes"), whole);

            assertThat(Run.of(api, "restore-all", backup, "--skip-existing", "--policy", "ivf")
                            .succeeds()
                            .out())
                    .contains("1 collection, 1 alias and 0 keys");
            assertThat(api.get("/v1/collections/live")
                            .ok()
                            .at("/sharding/policy")
                            .asString())
                    .isEqualTo("ivf");

            assertThatADamagedCollectionIsLeftOutSoon(server);
        }
    }

    private void assertThatADamagedCollectionIsLeftOutSoon(Deployment server) throws IOException {
        server.api().put("/v1/collections/a-damaged", PLAIN).expect(201);
        TestCollection damaged = new TestCollection(server::api, "a-damaged");
        damaged.upsert(TestCollection.point("p", 1));
        // An erasure trims the log, so the replica cannot be rebuilt from it.
        damaged.run("erase");
        server.stop("server");
        for (Path file : Damage.files(server.data("server").resolve("refine"))) {
            if (file.endsWith("checkpoint")
                    && Files.readString(file, ISO_8859_1).contains(damaged.name())) {
                Damage.flip(file, 100, 0);
            }
        }
        server.start("server");

        Path rest = folder.resolve("rest");
        Run run = assertTimeout(Duration.ofMinutes(1), () -> Run.of(server.api(), "backup-all", rest));

        run.failsWith("the backup lacks 'a-damaged'", "Damaged files");
        assertThat(run.err()).contains("Leaving out 'a-damaged'", "cannot serve");
        assertThat(rest.toFile().list()).containsExactlyInAnyOrder("manifest", "a.hakes", "b.hakes");
    }

    @Test
    void aManifestIsReadAsItIsDescribedAndRefusedIfItIsDamagedOrLeadsElsewhere() throws IOException {
        String empty = "{\"createdAt\": \"2030-01-31T02:00:00Z\", \"collections\": {}, \"aliases\": {},"
                + " \"keys\": null, \"later\": 1}";
        Files.writeString(folder.resolve("outside.hakes"), "");

        restore(manifest(1, empty)).succeeds();
        restore(manifest(1, empty).replace("2030", "2031")).failsWith("manifest: the backup is corrupt", "checksum");
        restore(empty).failsWith("does not start with HAKESALL");
        restore(manifest(2, empty)).failsWith("version 2");
        restore(manifest(1, empty.replaceFirst("\\{}", "{\"a\": \"../outside.hakes\"}")))
                .failsWith("not in its folder");
        Run.of(Topology.STANDALONE.api(), "restore-all", folder.resolve("outside.hakes"))
                .failsWith("hakes restore reads");
    }

    private Run restore(String manifest) throws IOException {
        Path backup = Files.createDirectories(folder.resolve("backup"));
        Files.writeString(backup.resolve("manifest"), manifest);
        return Run.of(Topology.STANDALONE.api(), "restore-all", backup);
    }

    private static String manifest(int version, String json) {
        CRC32C checksum = new CRC32C();
        checksum.update(json.getBytes(UTF_8));
        return "HAKESALL %d %08x\n%s".formatted(version, checksum.getValue(), json);
    }
}
