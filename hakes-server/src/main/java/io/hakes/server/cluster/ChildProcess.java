package io.hakes.server.cluster;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * A child process that writes to a log file. On a system that has {@code /bin/sh}, a watchdog tells it to stop when
 * this JVM ends, even if the JVM is killed.
 */
public record ChildProcess(String name, Process process, Path log) implements AutoCloseable {
    private static final Duration START_LIMIT = Duration.ofMinutes(10);
    private static final Duration STOP_LIMIT = Duration.ofSeconds(60);
    private static final Duration POLL = Duration.ofMillis(25);
    private static final Path SHELL = Path.of("/bin/sh");
    /**
     * A shell script that stops the child when this JVM dies. A killed JVM runs no shutdown hook, but the system closes
     * its pipes, which ends the {@code read}.
     */
    private static final String WATCHDOG = "trap '' HUP INT; read -r line; kill \"$1\"";

    public static ChildProcess start(String name, ProcessBuilder command, Path log) throws IOException {
        Files.createDirectories(log.toAbsolutePath().getParent());
        Process process = command.redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        if (Files.isExecutable(SHELL)) {
            Process watchdog = new ProcessBuilder(
                            SHELL.toString(), "-c", WATCHDOG, "hakes-watchdog", String.valueOf(process.pid()))
                    .start();
            // Stop the watchdog when the child exits, since the process id may then be reused.
            var _ = process.onExit().thenRun(watchdog::destroyForcibly);
        }
        return new ChildProcess(name, process, log);
    }

    /** Waits until it is ready. If it exits first, or never gets there, it is stopped and the error quotes its log. */
    public void await(BooleanSupplier ready) throws IOException {
        long deadline = System.nanoTime() + START_LIMIT.toNanos();
        while (!ready.getAsBoolean()) {
            if (!process.isAlive() || System.nanoTime() - deadline > 0) {
                String outcome = process.isAlive() ? " was not ready in time: " : " did not start: ";
                String cause = lastLogLine();
                close();
                throw new IOException(name + outcome + cause + " (see " + log + ")");
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    /** Asks it to stop, and waits; kills it if it takes too long. */
    @Override
    public void close() {
        process.destroy();
        process.onExit()
                .completeOnTimeout(process, STOP_LIMIT.toSeconds(), TimeUnit.SECONDS)
                .join()
                .destroyForcibly()
                .onExit()
                .join();
    }

    private String lastLogLine() throws IOException {
        return new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
                .lines()
                .filter(line -> !line.isBlank())
                .reduce("it printed nothing", (_, later) -> later)
                .replaceFirst("^hakes: ", "");
    }
}
