package io.hakes.bench.soak;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.bench.load.ProcessStats;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the gauges of a JVM or of Redis from outside: by Linux's {@code /proc}, and by asking at its address. */
record Probe(String name, Process process, Path data, URI address) {
    private static final int TIMEOUT_MILLIS = 60_000;

    boolean isJvm() {
        return !address.getScheme().equals("redis");
    }

    /** Reads all but a JVM's heap, and disturbs nothing. */
    Map<Gauge, Long> read() throws IOException {
        Path proc = Path.of("/proc", Long.toString(process.pid()));
        String status = Files.readString(proc.resolve("status"));
        List<String> mappings = Files.readAllLines(proc.resolve("maps"));
        Map<Gauge, Long> gauges = new EnumMap<>(Gauge.class);
        long anonymous = 1024 * number(status, "RssAnon:\\s+(\\d+)");
        if (isJvm()) {
            List<String> meters = meters();
            anonymous -= sum(meters, "jvm_memory_committed_bytes", "area=\"heap\"");
            gauges.put(Gauge.DIRECT, sum(meters, "jvm_buffer_memory_used_bytes", "id=\"direct\""));
            gauges.put(Gauge.MAPPED, dataBytes(mappings.stream()));
            gauges.put(Gauge.METERS, (long) meters.size());
        } else {
            gauges.put(Gauge.HEAP, redisMemory());
        }
        gauges.put(Gauge.ANONYMOUS, anonymous);
        gauges.put(
                Gauge.DISK,
                size(data.toFile()) + dataBytes(mappings.stream().filter(line -> line.endsWith("(deleted)"))));
        gauges.put(Gauge.THREADS, number(status, "Threads:\\s+(\\d+)"));
        try (Stream<Path> handles = Files.list(proc.resolve("fd"))) {
            gauges.put(Gauge.HANDLES, handles.count());
        }
        gauges.put(Gauge.MAPPINGS, (long) mappings.size());
        return gauges;
    }

    /** Forces a full collection in a JVM, and returns the bytes that survive. Their classes are listed in the file. */
    long liveHeap(Path histogram) throws IOException {
        return ProcessStats.liveHeap(process.toHandle(), histogram);
    }

    private List<String> meters() throws IOException {
        URLConnection connection =
                address.resolve("/actuator/prometheus").toURL().openConnection(Proxy.NO_PROXY);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        connection.setRequestProperty("Accept", "text/plain");
        try (InputStream in = connection.getInputStream()) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .toList();
        }
    }

    private long sum(List<String> meters, String meter, String tag) throws IOException {
        return meters.stream()
                .filter(line -> line.startsWith(meter) && line.contains(tag))
                .map(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .reduce(Long::sum)
                .orElseThrow(() -> new IOException(name + " does not export " + meter));
    }

    private long redisMemory() throws IOException {
        try (Socket socket = new Socket(address.getHost(), address.getPort())) {
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.getOutputStream().write("INFO memory\r\nQUIT\r\n".getBytes(UTF_8));
            return number(new String(socket.getInputStream().readAllBytes(), UTF_8), "used_memory:(\\d+)");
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

    /** By {@link File}, to which a file that has just been deleted is empty and no error. */
    private static long size(File file) {
        return file.listFiles() instanceof File[] entries
                ? Arrays.stream(entries).mapToLong(Probe::size).sum()
                : file.length();
    }

    private long number(String text, String pattern) throws IOException {
        Matcher found = Pattern.compile(pattern).matcher(text);
        if (!found.find()) {
            throw new IOException(name + " gave no reading for " + pattern);
        }
        return Long.parseLong(found.group(1));
    }
}
