package io.hakes.bench.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class PageCacheTest {
    @Test
    void evictsTheFilesOfItsFolderAndNoOthers(@TempDir Path directory) throws IOException {
        assumeFalse(Files.getFileStore(directory).type().equals("tmpfs"), "such files are only in the cache");
        PageCache evicted = cached(directory.resolve("evicted"));
        PageCache other = cached(directory.resolve("other"));
        assertThat(evicted.residentShare()).isGreaterThan(0.5);

        evicted.evict(ProcessHandle.current());

        assertThat(evicted.residentShare()).isLessThan(0.1);
        assertThat(other.residentShare()).isGreaterThan(0.5);
    }

    private static PageCache cached(Path folder) throws IOException {
        Path file = Files.createDirectories(folder).resolve("file");
        Files.write(file, new byte[4 << 20], StandardOpenOption.CREATE, StandardOpenOption.SYNC);
        return new PageCache(folder);
    }
}
