package io.hakes.server.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The archive that this build has just made, unpacked. */
record Archive(Path home) {
    static final String VERSION = System.getProperty("archive.version");

    /** What a command printed on both streams, and its exit status. */
    record Outcome(int status, String text) {
        String ok() {
            assertThat(status).as(text).isZero();
            return text;
        }
    }

    static Archive unpack(Path directory) throws IOException {
        return unpack(directory, ".tar.gz");
    }

    /** {@code suffix} follows the version in the name of the file. */
    static Archive unpack(Path directory, String suffix) throws IOException {
        Path archive = Path.of("target", "hakes-" + VERSION + suffix).toAbsolutePath();
        Files.createDirectories(directory);
        run(command(directory, "tar", "-xf", archive.toString())).ok();
        return new Archive(directory.resolve("hakes-" + VERSION));
    }

    Path launcher() {
        return home.resolve("bin/hakes");
    }

    /** Prepares a command that finds this JVM's Java, and has it start quickly. */
    static ProcessBuilder command(Path workingDirectory, String... words) {
        ProcessBuilder builder = new ProcessBuilder(words).directory(workingDirectory.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("HAKES_"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("HAKES_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        return builder;
    }

    static Outcome run(ProcessBuilder command) throws IOException {
        Process process = command.redirectErrorStream(true).start();
        String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Outcome(process.onExit().join().exitValue(), text);
    }
}
