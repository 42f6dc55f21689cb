package io.hakes.bench.harness.process;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * The user and system CPU time of a process and its descendants. The JIT compiler's share is counted separately,
 * because a JVM keeps compiling for minutes, which is a cost of starting and not of a request. On a system other than
 * Linux the clock is coarser, and the compiler's time counts as work.
 */
public record CpuTime(long workNanos, long compilerNanos) {
    /** A measured JVM needs this flag, because the time of a compiler thread that has ended would count as work. */
    public static final String JVM_FLAG = "-XX:-UseDynamicNumberOfCompilerThreads";

    public static final CpuTime ZERO = new CpuTime(0, 0);

    private static final boolean LINUX = System.getProperty("os.name").equals("Linux");
    private static final long NANOS_PER_TICK = 10_000_000;
    private static final Duration IDLE_POLL = Duration.ofMillis(250);
    private static final int IDLE_POLLS = 40;

    public static CpuTime of(ProcessHandle process) {
        if (!LINUX) {
            return new CpuTime(
                    process.info().totalCpuDuration().map(Duration::toNanos).orElseThrow(), 0);
        }
        return Stream.concat(Stream.of(process), process.descendants())
                .map(each -> onLinux(each.pid()))
                .reduce(ZERO, CpuTime::plus);
    }

    /** Waits until the processes, without their JIT compilers, use under a tenth of a core, or for ten seconds. */
    public static void awaitIdle(Collection<ProcessHandle> processes) {
        LongSupplier work = () ->
                processes.stream().mapToLong(process -> of(process).workNanos).sum();
        for (int poll = 0; poll < IDLE_POLLS; poll++) {
            long before = work.getAsLong();
            LockSupport.parkNanos(IDLE_POLL.toNanos());
            if (work.getAsLong() - before < IDLE_POLL.toNanos() / 10) {
                return;
            }
        }
    }

    public CpuTime plus(CpuTime other) {
        return new CpuTime(workNanos + other.workNanos, compilerNanos + other.compilerNanos);
    }

    public CpuTime minus(CpuTime other) {
        return new CpuTime(workNanos - other.workNanos, compilerNanos - other.compilerNanos);
    }

    public double compilerShare() {
        return (double) compilerNanos / Math.max(1, compilerNanos + workNanos);
    }

    private static CpuTime onLinux(long pid) {
        Path process = Path.of("/proc", String.valueOf(pid));
        try (Stream<Path> threads = Files.list(process.resolve("task"))) {
            long compiler = threads.mapToLong(CpuTime::nanosIfCompiler).sum();
            return new CpuTime(ProcessClock.nanos(pid) + endedChildrenNanos(process) - compiler, compiler);
        } catch (IOException ended) {
            // Its time passes to its parent.
            return ZERO;
        }
    }

    /** In {@code stat}, field 3 follows the bracketed name, and fields 16 and 17 are the ticks of ended children. */
    private static long endedChildrenNanos(Path process) throws IOException {
        String stat = Files.readString(process.resolve("stat"));
        String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
        return (Long.parseLong(fields[13]) + Long.parseLong(fields[14])) * NANOS_PER_TICK;
    }

    private static long nanosIfCompiler(Path thread) {
        try {
            return Files.readString(thread.resolve("comm")).contains("CompilerThre")
                    ? Long.parseLong(
                            Files.readString(thread.resolve("schedstat")).split(" ", -1)[0])
                    : 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    /** Linux's CPU clock of another process. Unlike a sum over its threads, it includes the threads that have ended. */
    @SuppressWarnings("restricted")
    private static final class ProcessClock {
        private static final MethodHandle CLOCK_GETTIME = Linker.nativeLinker()
                .downcallHandle(
                        Linker.nativeLinker().defaultLookup().findOrThrow("clock_gettime"),
                        FunctionDescriptor.of(JAVA_INT, JAVA_INT, ADDRESS));

        static long nanos(long pid) throws IOException {
            // This is the id that clock_getcpuclockid(3) returns: the inverted pid, and 2 for the scheduler's clock.
            int clock = (~(int) pid << 3) | 2;
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment time = arena.allocate(JAVA_LONG, 2);
                if ((int) CLOCK_GETTIME.invokeExact(clock, time) == 0) {
                    return time.getAtIndex(JAVA_LONG, 0) * 1_000_000_000 + time.getAtIndex(JAVA_LONG, 1);
                }
            } catch (Throwable e) {
                throw new IllegalStateException("clock_gettime could not be called", e);
            }
            throw new IOException("process " + pid + " has ended");
        }
    }
}
