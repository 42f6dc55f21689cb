package io.hakes.bench.faults.deployment;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.process.Programs;
import io.hakes.server.HakesCommand;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * Makes the commands of servers that are quick to start, since starts are most of a run's cost: the first compiler
 * alone, the scalar kernels, and a class-data archive. The archive has only the libraries, so it outlasts a rebuild.
 */
public final class ServerJvm {
    private static final List<String> FLAGS = List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-XX:MetaspaceSize=128m",
            "-Xms128m",
            "-Xmx256m",
            "--enable-native-access=ALL-UNNAMED",
            "--sun-misc-unsafe-memory-access=allow");

    private static final String TARGET = File.separator + "target" + File.separator;

    private final List<String> libraries;

    /** Without this module, whose logging configuration is not a server's. */
    private final List<String> everything;

    private final Path folder = DataSets.cache().resolve("faults");
    private final Path archive;

    /** For the servers of this checkout. */
    public ServerJvm() {
        this(System.getProperty("java.class.path"));
    }

    private ServerJvm(String classPath) {
        libraries = entries(classPath)
                .filter(entry -> entry.endsWith(".jar") && !entry.contains(TARGET))
                .toList();
        everything = Stream.concat(libraries.stream(), entries(classPath))
                .filter(entry -> !entry.contains("hakes-bench" + TARGET))
                .distinct()
                .toList();
        long changed = libraries.stream()
                .mapToLong(jar -> new File(jar).lastModified())
                .sum();
        int fingerprint = Objects.hash(libraries, changed, Runtime.version().toString());
        archive = folder.resolve("libraries-%08x.jsa".formatted(fingerprint));
    }

    /** For the servers of another checkout, which its own script first builds if need be. */
    public static ServerJvm of(Path checkout) throws IOException {
        Programs.run(
                new ProcessBuilder(checkout.toAbsolutePath().resolve("hakes").toString(), "--help"));
        Path target = checkout.toAbsolutePath().resolve("hakes-server").resolve("target");
        return new ServerJvm(target.resolve("hakes-server.jar")
                + File.pathSeparator
                + Files.readString(target.resolve("classpath.txt")).strip());
    }

    /** Makes the archive unless it is in the cache. That takes as long as it saves in about ten starts. */
    public void prepare() throws IOException {
        if (!Files.exists(archive)) {
            dump(Files.createTempDirectory(Files.createDirectories(folder), "dump"));
        }
    }

    ProcessBuilder serve(List<String> arguments) {
        return serve(Files.exists(archive) ? List.of("-XX:SharedArchiveFile=" + archive) : List.of(), arguments);
    }

    private void dump(Path scratch) throws IOException {
        Path classes = scratch.resolve("classes");
        Path draft = scratch.resolve("archive");
        try {
            Programs.run(serve(
                    List.of("-XX:DumpLoadedClassList=" + classes, "-Dspring.context.exit=onRefresh"),
                    List.of("--port=0", "--data=" + scratch.resolve("data"))));
            Programs.run(java(
                    libraries,
                    List.of("-Xshare:dump", "-XX:SharedClassListFile=" + classes, "-XX:SharedArchiveFile=" + draft)));
            Files.move(draft, archive, ATOMIC_MOVE);
        } finally {
            FileSystemUtils.deleteRecursively(scratch);
        }
    }

    private ProcessBuilder serve(List<String> flags, List<String> arguments) {
        ProcessBuilder server = java(everything, flags);
        server.command().addAll(List.of(HakesCommand.class.getName(), "serve", "--host=127.0.0.1"));
        server.command().addAll(List.of("--springdoc.api-docs.enabled=false", "--logging.level.reactor.netty=error"));
        server.command().addAll(arguments);
        return server;
    }

    private static ProcessBuilder java(List<String> classPath, List<String> flags) {
        List<String> command = new ArrayList<>();
        command.add(Programs.jdkTool("java"));
        command.addAll(FLAGS);
        command.addAll(flags);
        ProcessBuilder java = new ProcessBuilder(command);
        java.environment().keySet().removeIf(name -> name.startsWith("HAKES_"));
        java.environment().put("CLASSPATH", String.join(File.pathSeparator, classPath));
        return java;
    }

    private static Stream<String> entries(String classPath) {
        return Pattern.compile(File.pathSeparator).splitAsStream(classPath);
    }
}
