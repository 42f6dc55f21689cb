package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Finds the programs that some tests need beyond Java and Maven. */
public final class Programs {
    private Programs() {}

    /** Returns a program's path. If it is not installed the test is skipped with a notice, or fails in CI. */
    public static String require(String name) {
        // Debian keeps nginx in /usr/sbin, which only root has on the path.
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst()
                .orElseGet(() -> {
                    String notice = "A TEST DID NOT RUN: it needs " + name + " on the path";
                    assertThat(System.getenv("HAKES_REQUIRE_PROGRAMS"))
                            .withFailMessage(notice)
                            .isNull();
                    System.err.println(notice);
                    return abort(notice);
                });
    }
}
