package io.hakes.server.harness;

import io.hakes.server.HakesCommand;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The real command in a JVM of its own, which a test can kill. */
public record ServerProcess(Process process, Path output) implements AutoCloseable {
    private static final Pattern LISTENING = Pattern.compile("listening on (\\S+)");

    public static ServerProcess start(
            Path output, List<String> jvmFlags, Map<String, String> environment, String... arguments)
            throws IOException {
        return start(List.of(), output, jvmFlags, environment, arguments);
    }

    /** Starts through a command that takes the JVM's own as its last arguments. */
    public static ServerProcess startUnder(List<String> wrapper, Path output, String... arguments) throws IOException {
        return start(wrapper, output, List.of("-XX:TieredStopAtLevel=1"), Map.of(), arguments);
    }

    private static ServerProcess start(
            List<String> wrapper,
            Path output,
            List<String> jvmFlags,
            Map<String, String> environment,
            String... arguments)
            throws IOException {
        List<String> command = new ArrayList<>(wrapper);
        command.add(ProcessHandle.current().info().command().orElseThrow());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.remove(LoopWatch.FLAG);
        command.addAll(jvmFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), HakesCommand.class.getName()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
        builder.environment().putAll(environment);
        return new ServerProcess(builder.start(), output);
    }

    /** Starts with the quick compiler alone, which is sooner up. */
    public static ServerProcess start(Path output, String... arguments) throws IOException {
        return start(output, List.of("-XX:TieredStopAtLevel=1"), Map.of(), arguments);
    }

    /** Waits until it listens. */
    public Api api() {
        return Api.eventually()
                .failFast("it exited; see " + output, () -> !process.isAlive())
                .until(this::listening, Objects::nonNull);
    }

    public int exitStatus() {
        return process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
    }

    /** Returns what it printed, less the JVM's own notice. */
    public List<String> lines() throws IOException {
        return Files.readAllLines(output).stream()
                .filter(line -> !line.contains("Using incubator modules"))
                .toList();
    }

    /** Sends SIGKILL, and waits. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private Api listening() throws IOException {
        Matcher found = LISTENING.matcher(Files.readString(output));
        return found.find() ? new Api(URI.create(found.group(1))) : null;
    }
}
