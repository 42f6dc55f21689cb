package io.hakes.server.compat;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.util.FileSystemUtils.copyRecursively;

import io.hakes.index.Seeds;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a server while it writes its first checkpoints over the data of the first release. That takes only moments, so
 * the kill is set off by the changes in the replicas' folders, after a seeded number of them.
 */
@Tag("slow")
class MigrationKillTest {
    private static final Fixture FIXTURE = new Fixture(Path.of("..", "compat", "fixtures", "0.1.0"));
    private static final List<String> COLLECTIONS = List.of("trained", "unbuilt");
    private static final int KILLS = Integer.getInteger("migration.kills", 2);

    /**
     * Each of the four replicas creates at least a draft of its manifest, and renames it, which is two more changes.
     */
    private static final int LEAST_CHANGES = 12;

    @TempDir
    Path directory;

    @Test
    void everyPointSurvivesAKillInTheMiddleOfTheFirstCheckpoints() throws IOException, InterruptedException {
        Random random = Seeds.random(1);
        int midway = 0;
        // On a busy machine a kill can come after the last manifest has been replaced. That one does not count.
        for (int attempt = 0; midway < KILLS; attempt++) {
            assertThat(attempt)
                    .as("tries at a kill in the middle, with %s", Seeds.flag())
                    .isLessThan(4 * KILLS);
            Path copy = directory.resolve("attempt-" + attempt);
            copyRecursively(FIXTURE.standalone(), copy.resolve("server"));

            killAfter(random.nextInt(1, LEAST_CHANGES + 1), copy);

            midway += hasAnOldManifest(copy.resolve("server")) ? 1 : 0;
            assertWhole(copy);
        }
    }

    private static void killAfter(int changes, Path copy) throws IOException, InterruptedException {
        try (WatchService watcher = copy.getFileSystem().newWatchService()) {
            for (Path manifest : manifests()) {
                copy.resolve("server").resolve(manifest).getParent().register(watcher, ENTRY_CREATE, ENTRY_DELETE);
            }
            try (Deployment _ =
                    Deployment.standaloneProcess(copy, List.of("-XX:TieredStopAtLevel=1"), Fixture.UNSAMPLED)) {
                for (int seen = 0; seen < changes; ) {
                    WatchKey key = watcher.poll(2, TimeUnit.MINUTES);
                    assertThat(key)
                            .as("change %d in the replicas' folders", seen + 1)
                            .isNotNull();
                    seen += key.pollEvents().size();
                    key.reset();
                }
            }
        }
    }

    /** The second start reads what the migration wrote, once that has been finished. */
    private static void assertWhole(Path copy) throws IOException {
        try (Deployment server = Deployment.standalone(copy, Fixture.UNSAMPLED)) {
            for (String name : COLLECTIONS) {
                TestCollection collection = new TestCollection(server::api, name);
                FixtureTest.assertHolds(collection, FIXTURE.points(name));
                collection.run("checkpoint");
            }
            assertThat(hasAnOldManifest(copy.resolve("server"))).isFalse();
            server.restart();
            for (String name : COLLECTIONS) {
                FixtureTest.assertTakesWrites(new TestCollection(server::api, name), FIXTURE.points(name));
            }
        }
    }

    private static boolean hasAnOldManifest(Path data) throws IOException {
        for (Path manifest : manifests()) {
            if (Files.mismatch(FIXTURE.standalone().resolve(manifest), data.resolve(manifest)) < 0) {
                return true;
            }
        }
        return false;
    }

    /** Returns the fixture's manifests, as paths within a data directory. */
    private static List<Path> manifests() throws IOException {
        try (Stream<Path> files = Files.walk(FIXTURE.standalone())) {
            return files.filter(file -> file.endsWith("checkpoint"))
                    .map(FIXTURE.standalone()::relativize)
                    .toList();
        }
    }
}
