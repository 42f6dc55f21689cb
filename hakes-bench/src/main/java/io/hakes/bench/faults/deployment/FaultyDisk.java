package io.hakes.bench.faults.deployment;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.process.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** Controls {@code disk.c}, a library that is preloaded into a server to make I/O in its data folder fail. */
public final class FaultyDisk {
    private final Path switches;
    private final Path data;

    /** The ways in which the disk can fail. */
    public enum FailureMode {
        /** Writes fail for want of space, some after a part has been taken. */
        FULL,
        /** Syncs fail. */
        SYNC,
        /** The process dies half way through a write. */
        TEAR,
        /** Syncs wait. */
        HOLD
    }

    FaultyDisk(Path switches, Path data) throws IOException {
        this.switches = Files.createDirectories(switches);
        this.data = data;
    }

    /** Compiles the library, or throws if this is not Linux with a C compiler. */
    static Path compile(Path folder) throws IOException {
        if (!System.getProperty("os.name").equals("Linux")) {
            throw new IOException("this is not Linux");
        }
        try (InputStream source = requireNonNull(FaultyDisk.class.getResourceAsStream("/shims/disk.c"))) {
            Files.copy(source, folder.resolve("disk.c"));
        }
        Programs.run(new ProcessBuilder("cc", "-O", "-shared", "-fPIC", "disk.c", "-o", "disk.so")
                .directory(folder.toFile()));
        return folder.resolve("disk.so");
    }

    Map<String, String> environment(Path library) {
        return Map.of(
                "LD_PRELOAD", library.toString(), "FAULTY_DATA", data + "/", "FAULTY_SWITCHES", switches.toString());
    }

    /** Starts failing for the files whose paths, within the data folder, match a shell pattern. */
    public void begin(FailureMode mode, String pattern) throws IOException {
        Files.deleteIfExists(file(mode, ".struck"));
        Files.createSymbolicLink(file(mode, ""), Path.of(pattern));
    }

    public boolean wasTriggered(FailureMode mode) {
        return Files.exists(file(mode, ".struck"));
    }

    public void end(FailureMode mode) throws IOException {
        Files.deleteIfExists(file(mode, ""));
    }

    private Path file(FailureMode mode, String suffix) {
        return switches.resolve(mode.name().toLowerCase(Locale.ROOT) + suffix);
    }
}
