package io.hakes.index.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchIOException;

import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.Metric;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.FaultyDisk;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An index on disk, built and tuned, whose files or whose disk go wrong. */
class DamageTest {
    private static final int POINTS = 40;

    /** The manifest, the parameters, and a segment and a page for each of the two tables. */
    private static final int FILES = 6;

    @TempDir
    Path directory;

    @TempDir
    Path scratch;

    @BeforeEach
    void save() throws IOException {
        try (HakesIndex index = open(directory)) {
            IntStream.range(0, POINTS).forEach(i -> index.upsert("p" + i, vector(i)));
            index.build();
            index.tune();
        }
    }

    @Test
    void damageToAnyFileIsNamedAndNothingIsChanged() throws IOException {
        assertThat(Damage.files(directory)).hasSize(FILES);
        for (Path file : Damage.files(directory)) {
            Damage.everyWay(file, 12, () -> assertRefused(CorruptFileException.class, file + " is corrupt"));
        }
    }

    @Test
    void aPageOfALaterReleaseIsNotDamageEvenBesideDamage() throws IOException {
        List<Path> pages = pages();
        try (HakesIndex index = open(directory)) {
            index.upsert("more", vector(0));
        }
        for (Path page : pages()) {
            if (pages.contains(page)) {
                Files.delete(page);
            } else {
                Damage.forge(page, 3, Damage.body(page));
            }
        }
        assertRefused(FileTooNewException.class, ".page is too new");
    }

    @Test
    void aFileThatIsDeletedWhileInUseIsWrittenAgain() throws IOException {
        try (HakesIndex index = open(directory)) {
            for (Path file : Damage.files(directory)) {
                Files.delete(file);
            }
            index.checkpoint();
        }
        assertHolds(directory, POINTS);
    }

    @Test
    void compactionDoesNotGiveDamagedRowsNewChecksums() throws IOException {
        try (HakesIndex index = open(directory)) {
            index.delete(IntStream.range(1, POINTS).mapToObj(i -> "p" + i).toList());
            for (Path page : pages()) {
                Damage.flip(page, 72, 0);
            }
            assertThatThrownBy(index::checkpoint).isInstanceOf(CorruptFileException.class);
        }
        assertRefused(CorruptFileException.class, ".page is corrupt");
    }

    @Test
    void aSegmentWhoseRowsHaveAllBeenUpdatedIsVerifiedBeforeItIsDeleted() throws IOException {
        try (HakesIndex index = open(directory)) {
            List<Path> segments = Damage.files(directory).stream()
                    .filter(file -> file.toString().endsWith(".rows"))
                    .toList();
            for (Path segment : segments) {
                Damage.flip(segment, (int) Files.size(segment) - 1, 0);
            }
            IntStream.range(0, POINTS).forEach(i -> index.updateMetadata("p" + i, Map.of("seen", true)));
            assertThatThrownBy(index::checkpoint).isInstanceOf(CorruptFileException.class);
        }
    }

    @Test
    void whicheverStepOfACheckpointFailsTheOldOrTheNewIsOnDiskAndTheNextSucceeds() throws Exception {
        int steps = FaultyDisk.failEachStep((disk, arm) -> {
            Path home = copy(directory, "home");
            try (HakesIndex index = open(disk.view(home))) {
                // Overwrites, so that it compacts as well.
                IntStream.range(0, POINTS + 1).forEach(i -> index.upsert("p" + i, vector(i)));
                arm.run();
                IOException failure = catchIOException(index::checkpoint);
                disk.mend();
                try (HakesIndex crashed = open(copy(home, "crashed"))) {
                    assertThat(crashed.count()).isBetween(failure == null ? POINTS + 1 : POINTS, POINTS + 1);
                }
            }
            assertHolds(home, POINTS + 1);
            assertThat(Damage.files(home)).hasSize(FILES);
        });
        assertThat(steps).isGreaterThan(15);
    }

    @Test
    void anyFileUnderSoundChecksumsOpensOrIsRefused() throws IOException {
        for (Path file : Damage.files(directory)) {
            byte[] intact = Damage.body(file);
            int version = Files.readAllBytes(file)[8];
            new Fuzz(150, List.of(intact))
                    .run(
                            body -> {
                                Damage.forge(file, version, body);
                                Store store = new Store(4, Metric.L2);
                                IndexDirectory.open(directory, store, false).close();
                                store.close();
                            },
                            IOException.class);
            Damage.forge(file, version, intact);
        }
    }

    private List<Path> pages() throws IOException {
        return Damage.files(directory).stream()
                .filter(file -> file.toString().endsWith(".page"))
                .toList();
    }

    private void assertRefused(Class<? extends IOException> error, String message) throws IOException {
        Map<Path, String> before = Damage.contents(directory);
        assertThatThrownBy(() -> open(directory)).isInstanceOf(error).hasMessageContaining(message);
        assertThat(Damage.contents(directory)).isEqualTo(before);
    }

    private static void assertHolds(Path home, int points) throws IOException {
        try (HakesIndex index = open(home)) {
            assertThat(index.count()).isEqualTo(points);
            IntStream.range(0, points)
                    .forEach(i -> assertThat(index.get("p" + i)).contains(vector(i)));
        }
    }

    private Path copy(Path from, String name) throws IOException {
        Path to = scratch.resolve(name);
        DurableFiles.deleteTree(to);
        Files.createDirectory(to);
        for (Path file : Damage.files(from)) {
            Files.copy(file, to.resolve(file.getFileName()));
        }
        return to;
    }

    private static HakesIndex open(Path home) throws IOException {
        return HakesIndex.open(home, 4, Metric.L2);
    }

    private static float[] vector(int number) {
        return new float[] {number, number % 7, number % 3, -number % 5};
    }
}
