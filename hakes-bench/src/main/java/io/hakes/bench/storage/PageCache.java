package io.hakes.bench.storage;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The files of one folder in Linux's page cache. No other file is touched. */
@SuppressWarnings("restricted")
record PageCache(Path folder) {
    /** These two system calls have the same numbers on every architecture. */
    private static final int PIDFD_OPEN = 434;

    private static final int PROCESS_MADVISE = 440;
    private static final int MADV_PAGEOUT = 21;
    private static final int POSIX_FADV_DONTNEED = 4;
    private static final int O_RDONLY = 0;

    /**
     * Drops the files from the cache. The kernel keeps a page that a process has mapped, so it is first asked to take
     * the server's mappings of these files away. That needs Linux 5.10 and {@code CAP_SYS_NICE}; without them the
     * mapped pages stay, which {@link #residentShare} shows.
     */
    void evict(ProcessHandle server) throws IOException {
        String prefix = folder.toRealPath() + "/";
        long process = call("syscall", PIDFD_OPEN, server.pid(), 0);
        try (Arena arena = Arena.ofConfined()) {
            // A line starts with the range of addresses, and ends with the file.
            for (String line : Files.readAllLines(Path.of("/proc", Long.toString(server.pid()), "maps"))) {
                if (line.contains(prefix)) {
                    String[] range = line.split("[- ]", 3);
                    long start = Long.parseLong(range[0], 16);
                    MemorySegment vector = arena.allocateFrom(JAVA_LONG, start, Long.parseLong(range[1], 16) - start);
                    call("syscall", PROCESS_MADVISE, process, vector.address(), 1, MADV_PAGEOUT, 0);
                }
            }
            for (Path file : files()) {
                int descriptor =
                        (int) call("open", arena.allocateFrom(file.toString()).address(), O_RDONLY);
                call("posix_fadvise", descriptor, 0, 0, POSIX_FADV_DONTNEED);
                call("close", descriptor);
            }
        } finally {
            call("close", process);
        }
    }

    /** Returns the share of the files' pages that are in the cache, without bringing any in. */
    double residentShare() throws IOException {
        int pageSize = (int) call("getpagesize");
        long pages = 0;
        long resident = 0;
        for (Path file : files()) {
            try (FileChannel channel = FileChannel.open(file);
                    Arena arena = Arena.ofConfined()) {
                MemorySegment mapped = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
                MemorySegment flags = arena.allocate(Math.ceilDiv(mapped.byteSize(), pageSize));
                if ((int) call("mincore", mapped.address(), mapped.byteSize(), flags.address()) != 0) {
                    throw new IOException("mincore failed for " + file);
                }
                for (byte flag : flags.toArray(JAVA_BYTE)) {
                    resident += flag & 1;
                }
                pages += flags.byteSize();
            }
        }
        return (double) resident / pages;
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            return paths.filter(Files::isRegularFile).toList();
        }
    }

    /** Calls a function of the C library whose arguments and result are all integers or addresses. */
    private static long call(String function, long... arguments) {
        Linker linker = Linker.nativeLinker();
        MemoryLayout[] layouts =
                Collections.nCopies(arguments.length, JAVA_LONG).toArray(MemoryLayout[]::new);
        try {
            return (long) linker.downcallHandle(
                            linker.defaultLookup().findOrThrow(function), FunctionDescriptor.of(JAVA_LONG, layouts))
                    .invokeWithArguments(Arrays.stream(arguments).boxed().toList());
        } catch (Throwable e) {
            throw new IllegalStateException(function + " could not be called", e);
        }
    }
}
