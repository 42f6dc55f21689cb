package io.hakes.bench.peers.measure;

import com.sun.management.HotSpotDiagnosticMXBean;
import io.hakes.bench.harness.process.ProcessStats;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import javax.management.JMException;
import javax.management.ObjectName;

/** Measures this process's memory, after it has returned as much as it can to the system. */
final class ResidentMemory {
    private static final Path STATUS = Path.of("/proc/self/status");

    /** For the cleaner to free dead buffers, and for the collector to return pages; both work in the background. */
    private static final Duration PAUSE = Duration.ofMillis(150);

    private ResidentMemory() {}

    /** Resident bytes that no file backs, or 0 on a system other than Linux. */
    static long anonymousBytes() throws IOException {
        if (!Files.exists(STATUS)) {
            return 0;
        }
        var vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        String least = vm.getVMOption("MinHeapFreeRatio").getValue();
        String most = vm.getVMOption("MaxHeapFreeRatio").getValue();
        vm.setVMOption("MinHeapFreeRatio", "0");
        vm.setVMOption("MaxHeapFreeRatio", "0");
        collect();
        collect();
        trimNativeHeap();
        long bytes = ProcessStats.anonymousBytes(ProcessHandle.current());
        // Searches must not run in a heap with no room to spare.
        vm.setVMOption("MaxHeapFreeRatio", most);
        vm.setVMOption("MinHeapFreeRatio", least);
        System.gc();
        return bytes;
    }

    private static void collect() {
        System.gc();
        LockSupport.parkNanos(PAUSE.toNanos());
    }

    private static void trimNativeHeap() throws IOException {
        try {
            ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            "systemTrimNativeHeap",
                            null,
                            null);
        } catch (JMException e) {
            throw new IOException("cannot trim the native heap", e);
        }
    }
}
