package io.hakes.bench.harness.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds other programs, runs short ones to their end, and signals running ones. */
public final class Programs {
    private Programs() {}

    /** Returns the path of a tool of the JDK that runs this process, such as {@code java}. */
    public static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** Returns the start of a command that runs Java with the flags of this JVM. The caller may add to the list. */
    public static List<String> javaWithOwnFlags() {
        List<String> command =
                new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addFirst(jdkTool("java"));
        return command;
    }

    public static Optional<Path> findOnPath(String name) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .map(folder -> Path.of(folder, name).toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Runs a program to its end, and returns its output. If it fails, the exception's message has the output. */
    public static String run(ProcessBuilder program) throws IOException {
        Process process = program.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(program.command().getFirst() + " failed: " + output);
        }
        return output;
    }

    /** Sends a signal such as {@code STOP}, {@code CONT} or {@code TERM}. */
    public static void signal(Process process, String signal) throws IOException {
        run(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()));
    }

    /** Ends a process as {@code kill -9} does, and waits until it is gone. */
    public static void kill(Process process) {
        process.destroyForcibly().onExit().join();
    }
}
