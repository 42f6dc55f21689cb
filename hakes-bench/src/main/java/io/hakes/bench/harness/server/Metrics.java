package io.hakes.bench.harness.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * One scrape of a node's Prometheus metrics.
 *
 * @param series a line for each time series, with its name, its labels and its value
 */
public record Metrics(List<String> series) {
    private static final int TIMEOUT_MILLIS = 60_000;

    public static Metrics scrape(URI node, @Nullable String key) throws IOException {
        URLConnection connection = node.resolve("/actuator/prometheus").toURL().openConnection(Proxy.NO_PROXY);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        connection.setRequestProperty("Accept", "text/plain");
        if (key != null) {
            connection.setRequestProperty("Authorization", "Bearer " + key);
        }
        try (InputStream in = connection.getInputStream()) {
            return parse(new String(in.readAllBytes(), UTF_8));
        }
    }

    public static Metrics parse(String text) {
        return new Metrics(text.lines().filter(line -> !line.startsWith("#")).toList());
    }

    /** Returns the values of all the series with this name. */
    public DoubleStream values(String name) {
        return values(name, "");
    }

    /** Returns the values of the series that have this name and a label such as {@code area="heap"}. */
    public DoubleStream values(String name, String label) {
        return series.stream()
                .filter(line -> (line.startsWith(name + "{") || line.startsWith(name + " ")) && line.contains(label))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)));
    }
}
