package io.hakes.index.rows;

import io.hakes.index.checkpoint.Checkpoint;
import io.hakes.index.checkpoint.CheckpointDirectory;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The checkpoints of one table. It counts the bytes of every file that they write. */
final class TestDirectory {
    final CheckpointDirectory files;
    private final Map<Path, Long> seen = new HashMap<>();
    private long manifestBytes;

    TestDirectory(Path path) {
        files = new CheckpointDirectory(path.resolve("manifest"), new FileFormat("HAKESTST", 1, 2));
    }

    void save(Table<?> table) throws IOException {
        files.commit(capture(table));
    }

    void compactAndSave(Table<?> table, Compaction.Goal goal) throws IOException {
        files.compact(List.of(table), goal, () -> capture(table), () -> false);
        save(table);
    }

    /** Loads the last checkpoint into an empty table. */
    <T extends Table<?>> T load(T table) throws IOException {
        return files.read(true, source -> in -> {
            table.restore(source, in);
            return table;
        });
    }

    List<Path> list(String suffix) throws IOException {
        return CheckpointDirectory.dataFiles(files.path()).stream()
                .filter(file -> file.toString().endsWith(suffix))
                .toList();
    }

    long bytes(String suffix) throws IOException {
        return list(suffix).stream().mapToLong(file -> file.toFile().length()).sum();
    }

    long bytesWritten() {
        return manifestBytes + seen.values().stream().mapToLong(Long::longValue).sum();
    }

    /** Returns this process's mappings of the directory's files. Linux only. */
    List<String> mappings() throws IOException {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/maps"))) {
            return lines.filter(line -> line.contains(files.path().toString())).toList();
        }
    }

    private Checkpoint capture(Table<?> table) {
        TableImage image = table.capture();
        return new Checkpoint(List.of(image), List.of(), image::write, this::count);
    }

    private void count() {
        manifestBytes += files.manifest().toFile().length();
        Stream.of(files.path().toFile().listFiles())
                .filter(file -> !file.toPath().equals(files.manifest()))
                .forEach(file -> seen.put(file.toPath(), file.length()));
    }
}
