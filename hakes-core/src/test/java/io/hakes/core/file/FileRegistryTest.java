package io.hakes.core.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.FaultyDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileRegistryTest {
    @TempDir
    Path directory;

    @BeforeEach
    void write() throws IOException {
        replace(directory, 0, "first");
    }

    @Test
    void eitherFileMakesUpForTheOther() throws IOException {
        Map<Path, String> intact = Damage.contents(directory);
        assertThat(intact).hasSize(2);
        for (Path file : intact.keySet()) {
            Damage.everyWay(file, 10, () -> {
                assertThat(read(directory)).isEqualTo("first");
                assertThat(Damage.contents(directory)).isEqualTo(intact);
            });
        }
    }

    @Test
    void theNewerFileWinsAfterACrashBetweenTheTwo() throws IOException {
        Path copy = directory.resolve("catalog.copy");
        byte[] older = Files.readAllBytes(copy);
        replace(directory, 1, "second");
        Files.write(copy, older);
        assertThat(read(directory)).isEqualTo("second");
        assertThat(copy).hasSameBinaryContentAs(directory.resolve("catalog"));
    }

    @Test
    void aDocumentWithNoIntactFileIsNamed() throws IOException {
        Damage.flip(directory.resolve("catalog"), 70, 0);
        Files.delete(directory.resolve("catalog.copy"));
        assertRefused(CorruptFileException.class, directory.resolve("catalog") + " is corrupt");
    }

    @Test
    void aFileOfALaterReleaseIsNotReplacedByItsTwin() throws IOException {
        Damage.forge(directory.resolve("catalog"), 2, new byte[1]);
        assertRefused(FileTooNewException.class, "catalog is too new");
    }

    @Test
    void whicheverStepFailsARefusedChangeDoesNotAppearAtTheNextStart() throws Exception {
        int steps = FaultyDisk.failEachStep((disk, arm) -> {
            Path home = Files.createTempDirectory(directory, "registry");
            replace(home, 0, "first");
            arm.run();
            boolean changed = replace(disk.view(home), 1, "second");
            assertThat(read(home)).isEqualTo(changed ? "second" : "first");
        });
        assertThat(steps).isGreaterThan(8);
    }

    private void assertRefused(Class<? extends IOException> error, String message) throws IOException {
        Map<Path, String> before = Damage.contents(directory);
        assertThatThrownBy(() -> read(directory)).isInstanceOf(error).hasMessageContaining(message);
        assertThat(Damage.contents(directory)).isEqualTo(before);
    }

    private static boolean replace(Path home, long version, String content) throws IOException {
        try (FileRegistry registry = new FileRegistry(home)) {
            return registry.replace("catalog", version, content.getBytes(UTF_8))
                    .onErrorReturn(ErrorCode.UNAVAILABLE::matches, false)
                    .block();
        }
    }

    private static String read(Path home) throws IOException {
        try (FileRegistry registry = new FileRegistry(home)) {
            return new String(registry.read("catalog").block().content(), UTF_8);
        }
    }
}
