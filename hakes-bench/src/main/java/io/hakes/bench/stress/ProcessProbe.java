package io.hakes.bench.stress;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.server.DataDirectory;
import io.hakes.bench.harness.server.Metrics;
import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the gauges of a JVM or of Redis from outside, through Linux's {@code /proc} and the process's own port. */
record ProcessProbe(String name, Process process, Path data, URI address) {
    private static final int TIMEOUT_MILLIS = 60_000;

    boolean isJvm() {
        return !address.getScheme().equals("redis");
    }

    /** Reads every gauge except a JVM's heap, which would need a garbage collection. */
    Map<Gauge, Long> read() throws IOException {
        ProcessHandle handle = process.toHandle();
        List<String> mappings = Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "maps"));
        Map<Gauge, Long> gauges = new EnumMap<>(Gauge.class);
        long anonymous = ProcessStats.anonymousBytes(handle);
        if (isJvm()) {
            Metrics meters = Metrics.scrape(address, null);
            anonymous -= sum(meters, "jvm_memory_committed_bytes", "area=\"heap\"");
            gauges.put(Gauge.DIRECT, sum(meters, "jvm_buffer_memory_used_bytes", "id=\"direct\""));
            gauges.put(Gauge.MAPPED, dataBytes(mappings.stream()));
            gauges.put(Gauge.METERS, (long) meters.series().size());
        } else {
            gauges.put(Gauge.HEAP, redisMemory());
        }
        gauges.put(Gauge.ANONYMOUS, anonymous);
        gauges.put(
                Gauge.DISK,
                DataDirectory.size(data.toFile())
                        + dataBytes(mappings.stream().filter(line -> line.endsWith("(deleted)"))));
        gauges.put(Gauge.THREADS, ProcessStats.threads(handle));
        gauges.put(Gauge.HANDLES, ProcessStats.handles(handle));
        gauges.put(Gauge.MAPPINGS, (long) mappings.size());
        return gauges;
    }

    /** Forces a full collection in a JVM, and returns the bytes that survive. Their classes are listed in the file. */
    long liveHeap(Path histogram) throws IOException {
        return ProcessStats.liveHeap(process.toHandle(), histogram);
    }

    private long sum(Metrics meters, String meter, String tag) throws IOException {
        return (long) meters.values(meter, tag)
                .reduce(Double::sum)
                .orElseThrow(() -> new IOException(name + " does not export " + meter));
    }

    private long redisMemory() throws IOException {
        try (Socket socket = new Socket(address.getHost(), address.getPort())) {
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.getOutputStream().write("INFO memory\r\nQUIT\r\n".getBytes(UTF_8));
            return ProcessStats.number(
                    new String(socket.getInputStream().readAllBytes(), UTF_8), "used_memory:(\\d+)", name);
        }
    }

    /** A line of {@code maps} starts with the range of addresses, and ends with the file. */
    private long dataBytes(Stream<String> mappings) throws IOException {
        String prefix = data.toFile().getCanonicalPath() + File.separator;
        return mappings.filter(line -> line.contains(prefix))
                .map(line -> line.split("[- ]", 3))
                .mapToLong(range -> Long.parseLong(range[1], 16) - Long.parseLong(range[0], 16))
                .sum();
    }
}
