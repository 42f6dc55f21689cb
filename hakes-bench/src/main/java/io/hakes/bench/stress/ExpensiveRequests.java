package io.hakes.bench.stress;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RestClient;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Numbered requests that are cheap to send and expensive to serve. A client on the server's own cores could not send
 * five times as many ordinary searches as the server can serve.
 */
record ExpensiveRequests(URI server, DataSet set) {
    static final int CANDIDATES = 10_000;
    static final int EXACT_SEARCHES = 64;
    static final int UPSERTED = 60;

    private static final int KINDS = 100;
    private static final int FIRST_MARKER = 100_000_000;

    /** Returns the id of the point that only the write with this number has. Every one is of the same length. */
    static String marker(int number) {
        return "m" + (FIRST_MARKER + number);
    }

    IntFunction<byte[]> searches(int partitions) {
        Map<String, Integer> tuning = Map.of("nprobe", partitions, "candidates", CANDIDATES);
        return cycled("/search", i -> Map.of("vector", RestClient.base64(set.queries()[i]), "tuning", tuning));
    }

    IntFunction<byte[]> exactBatches() {
        return cycled(
                "/search/batch",
                i -> Map.of(
                        "searches",
                        IntStream.range(i * EXACT_SEARCHES, (i + 1) * EXACT_SEARCHES)
                                .mapToObj(id -> Map.of("id", id, "exact", true, "include", List.of()))
                                .toList()));
    }

    /** Each overwrites some points, and adds its {@link #marker}. */
    IntFunction<byte[]> writes() {
        IntFunction<byte[]> templates = cycled(
                "/points",
                i -> Map.of(
                        "points",
                        IntStream.range(i * UPSERTED, (i + 1) * UPSERTED)
                                .mapToObj(row -> Map.of(
                                        "id",
                                        row == i * UPSERTED ? marker(0) : row,
                                        "vector",
                                        rounded(set.base()[row])))
                                .toList()));
        int[] offsets = IntStream.range(0, KINDS)
                .map(i -> new String(templates.apply(i), ISO_8859_1).indexOf(marker(0)))
                .toArray();
        return number -> {
            byte[] request = templates.apply(number).clone();
            byte[] marker = marker(number).getBytes(ISO_8859_1);
            System.arraycopy(marker, 0, request, offsets[number % KINDS], marker.length);
            return request;
        };
    }

    private IntFunction<byte[]> cycled(String route, IntFunction<Object> body) {
        byte[][] requests = new byte[KINDS][];
        Arrays.setAll(
                requests,
                i -> Http.post("none", CollectionClient.path(CollectionClient.DEFAULT_NAME) + route, body.apply(i)));
        return number -> requests[number % KINDS];
    }

    /** As integer hundredths, a unit vector is half as long as in base64, and more expensive to parse. */
    private static int[] rounded(float[] vector) {
        return IntStream.range(0, vector.length)
                .map(d -> Math.round(100 * vector[d]))
                .toArray();
    }
}
