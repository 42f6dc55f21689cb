package io.hakes.bench.peers.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.process.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Compiles a native peer's shim for this CPU on first use, and keeps it in the cache. */
final class ShimCompiler {
    private static final List<String> COMMAND =
            List.of("g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC");

    private ShimCompiler() {}

    /**
     * @param version the library's, so that a new one is compiled again
     * @param packages the Debian packages to name if it does not compile
     */
    static NativeShim load(BuildCache cache, String name, String version, String packages, String... flags)
            throws IOException {
        String header = resource("shim.h");
        String source = resource(name + ".cpp");
        int fingerprint = Objects.hash(header, source, COMMAND, List.of(flags), cpuFeatures());
        Path library = DataSets.cache().resolve("peers/%s-%s-%08x.so".formatted(name, version, fingerprint));
        if (!Files.exists(library)) {
            Path folder = cache.scratch();
            Files.writeString(folder.resolve("shim.h"), header);
            Files.writeString(folder.resolve("shim.cpp"), source);
            List<String> command = new ArrayList<>(COMMAND);
            command.addAll(List.of("shim.cpp", "-o", "shim.so"));
            command.addAll(List.of(flags));
            try {
                compile(command, folder);
            } catch (IOException e) {
                throw new IOException(
                        "its shim does not compile; on Debian, apt-get install " + packages + " (" + e.getMessage()
                                + ")",
                        e);
            }
            Files.move(folder.resolve("shim.so"), library, ATOMIC_MOVE);
        }
        return new NativeShim(library);
    }

    /** Prints all of the compiler's output if it fails, and throws with the first error. */
    private static void compile(List<String> command, Path folder) throws IOException {
        try {
            Programs.run(new ProcessBuilder(command).directory(folder.toFile()));
        } catch (IOException e) {
            String output = String.valueOf(e.getMessage());
            System.err.println(output);
            throw new IOException(
                    output.lines()
                            .filter(line -> line.matches(".*(error|cannot find|Cannot run).*"))
                            .findFirst()
                            .orElse("g++ failed"),
                    e);
        }
    }

    /** A cache may be moved to a CPU that has other instructions. */
    private static List<String> cpuFeatures() throws IOException {
        Path info = Path.of("/proc/cpuinfo");
        return !Files.exists(info)
                ? List.of()
                : Files.readAllLines(info).stream()
                        .filter(line -> line.startsWith("flags") || line.startsWith("Features"))
                        .limit(1)
                        .toList();
    }

    private static String resource(String name) throws IOException {
        try (var in = requireNonNull(ShimCompiler.class.getResourceAsStream("/shims/" + name))) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
