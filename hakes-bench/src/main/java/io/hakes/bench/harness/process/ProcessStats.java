package io.hakes.bench.harness.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the counters of another process, mostly from Linux's {@code /proc}. */
public final class ProcessStats {
    private static final Duration QUIET_LIMIT = Duration.ofMinutes(10);

    private ProcessStats() {}

    /** Returns the bytes that the process has written to files so far, in whole pages. Sockets do not count. */
    public static long bytesWritten(ProcessHandle process) throws IOException {
        return number(proc(process, "io"), "(?m)^write_bytes: (\\d+)");
    }

    /** Returns the bytes that have been fetched from the disk for the process. The page cache does not count. */
    public static long bytesRead(ProcessHandle process) throws IOException {
        return number(proc(process, "io"), "(?m)^read_bytes: (\\d+)");
    }

    public static long threads(ProcessHandle process) throws IOException {
        return number(proc(process, "status"), "Threads:\\s+(\\d+)");
    }

    /** Returns the number of open files and sockets. */
    public static long handles(ProcessHandle process) throws IOException {
        try (Stream<Path> handles = Files.list(proc(process, "fd"))) {
            return handles.count();
        }
    }

    /** Returns the resident memory that belongs to no file, which for a JVM is its heap and its native memory. */
    public static long anonymousBytes(ProcessHandle process) throws IOException {
        return 1024 * number(proc(process, "status"), "RssAnon:\\s+(\\d+)");
    }

    /** Returns the size of the process's mappings of files whose extension matches a pattern. */
    public static long mappedBytes(ProcessHandle process, String extensions) throws IOException {
        return Pattern.compile("(?m)^(\\p{XDigit}+)-(\\p{XDigit}+) .*\\.(" + extensions + ")$")
                .matcher(Files.readString(proc(process, "maps")))
                .results()
                .mapToLong(range -> Long.parseLong(range.group(2), 16) - Long.parseLong(range.group(1), 16))
                .sum();
    }

    /** Forces a full collection in a JVM, and returns the bytes that survive. Their classes are listed in the file. */
    public static long liveHeap(ProcessHandle jvm, Path histogram) throws IOException {
        Files.writeString(
                histogram,
                Programs.run(
                        new ProcessBuilder(Programs.jdkTool("jcmd"), Long.toString(jvm.pid()), "GC.class_histogram")));
        return number(histogram, "Total\\s+\\d+\\s+(\\d+)");
    }

    /** Waits until the process has neither read from the disk nor written to it for this long, and is nearly idle. */
    public static void awaitQuiet(ProcessHandle process, Duration pause) throws IOException {
        long deadline = System.nanoTime() + QUIET_LIMIT.toNanos();
        long before;
        do {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("the server still uses the disk after " + QUIET_LIMIT.toMinutes() + " minutes");
            }
            before = bytesWritten(process) + bytesRead(process);
            CpuTime.awaitIdle(List.of(process));
            LockSupport.parkNanos(pause.toNanos());
        } while (bytesWritten(process) + bytesRead(process) != before);
    }

    private static Path proc(ProcessHandle process, String name) {
        return Path.of("/proc", Long.toString(process.pid()), name);
    }

    private static long number(Path file, String pattern) throws IOException {
        return number(Files.readString(file), pattern, file.toString());
    }

    /** Returns the number that the pattern's first group matches. {@code source} names the text in an error. */
    public static long number(String text, String pattern, String source) throws IOException {
        Matcher found = Pattern.compile(pattern).matcher(text);
        if (!found.find()) {
            throw new IOException(source + " has no reading for " + pattern);
        }
        return Long.parseLong(found.group(1));
    }
}
