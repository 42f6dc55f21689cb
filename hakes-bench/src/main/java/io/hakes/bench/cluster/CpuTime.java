package io.hakes.bench.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/**
 * A process's CPU time, user and system, less that of the JIT compiler. A JVM goes on compiling for minutes, which is a
 * cost of starting and not of a query. Without Linux's /proc, the compiler's time stays in.
 */
public final class CpuTime {
    /** For the process that is measured: a compiler thread that ends would take its share of the time with it. */
    public static final String JVM_FLAG = "-XX:-UseDynamicNumberOfCompilerThreads";

    private CpuTime() {}

    public static long nanos(Process process) {
        return process.info().totalCpuDuration().map(Duration::toNanos).orElseThrow() - compilerNanos(process);
    }

    static long compilerNanos(Process process) {
        try (Stream<Path> threads = Files.list(Path.of("/proc", String.valueOf(process.pid()), "task"))) {
            return threads.mapToLong(CpuTime::ifCompiler).sum();
        } catch (IOException noProc) {
            return 0;
        }
    }

    /** The fields after the name's bracket start at the third; the 14th and 15th are in hundredths of a second. */
    private static long ifCompiler(Path thread) {
        try {
            String stat = Files.readString(thread.resolve("stat"));
            String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            return stat.contains("CompilerThre")
                    ? (Long.parseLong(fields[11]) + Long.parseLong(fields[12])) * 10_000_000
                    : 0;
        } catch (IOException ended) {
            return 0;
        }
    }
}
