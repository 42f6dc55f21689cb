package io.hakes.bench.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.bench.harness.load.Latencies;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.process.CpuTime;
import io.hakes.bench.harness.process.Programs;
import io.hakes.bench.library.LibraryMain.Operation;
import io.hakes.index.Metric;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A JVM that has an embedded index open with the library of one checkout. It idles between calls. */
final class LibraryProcess implements AutoCloseable {
    private final Process process;
    private final Path log;

    /** Starts {@link LibraryMain} with this JVM's flags, so that the libraries differ in nothing else. */
    LibraryProcess(String classPath, Path index, Metric metric, Path queries, Path log) throws IOException {
        List<String> command = Programs.javaWithOwnFlags();
        command.addAll(List.of(CpuTime.JVM_FLAG, "-Xlog:disable", "-cp", classPath, LibraryMain.class.getName()));
        command.addAll(List.of(index.toString(), metric.name(), queries.toString()));
        Files.createDirectories(log.toAbsolutePath().getParent());
        this.log = log;
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
    }

    /** Runs a command of {@link LibraryMain}, and returns the CPU time that it took. */
    double cpuSeconds(String... command) throws IOException {
        Duration before = process.info().totalCpuDuration().orElseThrow();
        call(command);
        return process.info().totalCpuDuration().orElseThrow().minus(before).toMillis() / 1e3;
    }

    /** Returns the rows that each query finds. */
    int[][] hits(Operation search) throws IOException {
        return Stream.of(call("hits", search.name()).split(",", -1))
                .map(ids -> Stream.of(ids.split(" ", -1))
                        .mapToInt(Integer::parseInt)
                        .toArray())
                .toArray(int[][]::new);
    }

    /**
     * Returns operations on one thread. They are charged with the whole process's CPU time, the collector's included.
     */
    Workload workload(Operation operation) {
        return duration -> {
            CpuTime before = CpuTime.of(process.toHandle());
            long start = System.nanoTime();
            long searches = Long.parseLong(call("time", operation.name(), String.valueOf(duration.toNanos())));
            double seconds = (System.nanoTime() - start) / 1e9;
            CpuTime used = CpuTime.of(process.toHandle()).minus(before);
            return new Sample(searches, seconds, new Latencies(), Map.of("library", used));
        };
    }

    /** Closes the index, and waits for the process to end. */
    @Override
    public void close() throws IOException {
        process.outputWriter(UTF_8).close();
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException("the library's process failed; see " + log);
        }
    }

    private String call(String... command) throws IOException {
        Writer commands = process.outputWriter(UTF_8);
        commands.write(String.join("\t", command) + "\n");
        commands.flush();
        String answer = process.inputReader(UTF_8).readLine();
        if (answer == null) {
            throw new IOException("the library's process ended; see " + log);
        }
        return answer;
    }
}
