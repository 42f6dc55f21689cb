package io.hakes.bench.peers.measure;

import io.hakes.bench.harness.process.Programs;
import io.hakes.bench.peers.engine.BuildCache;
import io.hakes.bench.peers.input.MappedPoints;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A JVM that holds one engine, so that its memory, flags and compiled code are its own. Both ends have the same class
 * path, so a request is simply a serialised lambda on the child's standard input. It idles between requests.
 */
public final class EngineProcess implements AutoCloseable {
    private static final List<String> FLAGS = List.of(
            "--add-modules=jdk.incubator.vector",
            "--enable-native-access=ALL-UNNAMED",
            "--sun-misc-unsafe-memory-access=allow",
            "-XX:+UseG1GC",
            "-XX:MaxRAMPercentage=50",
            "-XX:+DisplayVMOutputToStderr",
            "-Xlog:disable",
            "-Xlog:all=warning:stderr");

    /** Runs in the child process. What it captures and returns must be serialisable. */
    public interface Request<R> extends Serializable {
        R run(EngineDriver driver) throws IOException;
    }

    /** Where a child finds its points, and the arguments of its {@link BuildCache}. */
    public record Setup(
            String folder, MappedPoints.Shape shape, String scratch, String run, boolean fresh, int buildThreads)
            implements Serializable {}

    /** The engine could not do as it was asked, or its process died. */
    public static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1;

        Failure(String message) {
            super(message);
        }
    }

    private final Process process;
    private final Path log;

    /** Starts a child, whose standard error goes to the log. */
    public EngineProcess(Setup setup, List<String> flags, boolean hugePages, Path log) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Programs.jdkTool("java"));
        command.addAll(FLAGS);
        command.addAll(flags);
        var builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()));
        builder.environment().put("OMP_NUM_THREADS", "1");
        if (hugePages) {
            // The flag covers Java's heap, and the tunable what comes from malloc: native peers' memory, and ours.
            command.add("-XX:+UseTransparentHugePages");
            builder.environment().put("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");
        }
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), EngineProcess.class.getName()));
        this.process = builder.command(command).start();
        this.log = log;
        send(setup, process.getOutputStream());
    }

    @SuppressWarnings("unchecked")
    public <R> R call(Request<R> request) {
        try {
            send(request, process.getOutputStream());
            Object reply = new ObjectInputStream(process.getInputStream()).readObject();
            if (reply instanceof Failure failure) {
                throw failure;
            }
            return (R) reply;
        } catch (IOException | ClassNotFoundException e) {
            throw new Failure("its process stopped answering (" + e + "); see " + log);
        }
    }

    @Override
    public void close() {
        Programs.kill(process);
    }

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        OutputStream replies = System.out;
        System.setOut(System.err);
        // A build must not go on for minutes after the benchmark has been killed.
        ProcessHandle.current().parent().ifPresent(parent -> {
            var _ = parent.onExit().thenRun(() -> Runtime.getRuntime().halt(1));
        });
        Setup setup = (Setup) new ObjectInputStream(System.in).readObject();
        Path folder = Path.of(setup.folder);
        EngineDriver driver = new EngineDriver(
                MappedPoints.map(folder, setup.shape),
                new BuildCache(folder, Path.of(setup.scratch), setup.run, setup.fresh, setup.buildThreads));
        while (true) {
            send(reply((Request<?>) new ObjectInputStream(System.in).readObject(), driver), replies);
        }
    }

    private static @Nullable Object reply(Request<?> request, EngineDriver driver) {
        try {
            return request.run(driver);
        } catch (IOException | RuntimeException | LinkageError | OutOfMemoryError e) {
            e.printStackTrace(System.err);
            return new Failure(Objects.requireNonNullElse(e.getMessage(), e.toString()));
        }
    }

    private static void send(@Nullable Object message, OutputStream pipe) throws IOException {
        var out = new ObjectOutputStream(new BufferedOutputStream(pipe));
        out.writeObject(message);
        out.flush();
    }
}
