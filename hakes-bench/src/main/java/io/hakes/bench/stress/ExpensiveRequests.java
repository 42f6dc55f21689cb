package io.hakes.bench.stress;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RestClient;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Numbered requests that are cheap to send and expensive to serve. A client on the server's own cores could not send
 * five times as many ordinary searches as the server can serve.
 *
 * <p>They are for a collection with one large tenant and several small ones. Each tenant's ids count from 0.
 */
record ExpensiveRequests(URI server, DataSet set) {
    static final String LARGE_TENANT = "large";
    static final int LARGE_TENANT_POINTS = 10_000;
    static final int SMALL_TENANTS = 20;
    static final int SMALL_TENANT_POINTS = 500;
    static final int POINTS = LARGE_TENANT_POINTS + SMALL_TENANTS * SMALL_TENANT_POINTS;

    static final int CANDIDATES = 10_000;
    static final int EXACT_SEARCHES = 64;
    static final int UPSERTED = 60;

    /** The document of every {@link #marker}, and a word of no other document. */
    static final String MARKER_WORD = "floodmarker";

    private static final int KINDS = 100;
    private static final int FIRST_MARKER = 100_000_000;
    private static final String PAST = "2001-01-01T00:00:00Z";
    private static final String FUTURE = "2999-01-01T00:00:00Z";

    /** Returns the id of the point that only the write with this number has. Every one is of the same length. */
    static String marker(int number) {
        return "m" + (FIRST_MARKER + number);
    }

    /** Returns the id of the point that the write with this number overwrites with an expired one. */
    static String expired(int number) {
        return Integer.toString(number % KINDS * UPSERTED + 1);
    }

    static String smallTenant(int number) {
        return "small-" + number % SMALL_TENANTS;
    }

    /** Returns the bodies of the upserts that fill the collection. */
    Stream<Map<String, ?>> load() {
        return IntStream.range(0, POINTS / SMALL_TENANT_POINTS).mapToObj(batch -> {
            int first = batch * SMALL_TENANT_POINTS;
            boolean large = first < LARGE_TENANT_POINTS;
            List<?> points = IntStream.range(first, first + SMALL_TENANT_POINTS)
                    .mapToObj(row ->
                            point(large ? row : row - first, RestClient.base64(set.base()[row]), text(row), FUTURE))
                    .toList();
            return Map.of("tenant", large ? LARGE_TENANT : smallTenant(batch), "points", points);
        });
    }

    IntFunction<byte[]> searches(int partitions) {
        return cycled("/search", i -> search(i, partitions));
    }

    IntFunction<byte[]> hybridSearches(int partitions) {
        return cycled("/search", i -> {
            Map<String, Object> search = search(i, partitions);
            search.putAll(
                    Map.of("mode", "hybrid", "text", set.queryTexts().get(i).content()));
            return search;
        });
    }

    IntFunction<byte[]> exactBatches() {
        return cycled("/search/batch", i -> {
            List<?> searches = IntStream.range(i, i + EXACT_SEARCHES)
                    .mapToObj(id -> Map.of("id", id, "exact", true, "include", List.of()))
                    .toList();
            return Map.of("tenant", smallTenant(i), "searches", searches);
        });
    }

    /** Each overwrites some points of the large tenant, one of them with an expired point, and adds its marker. */
    IntFunction<byte[]> writes() {
        IntFunction<byte[]> templates = cycled("/points", i -> {
            int first = i * UPSERTED;
            List<?> points = IntStream.range(first, first + UPSERTED)
                    .mapToObj(row -> row == first
                            ? point(marker(0), rounded(set.base()[row]), MARKER_WORD, FUTURE)
                            : point(row, rounded(set.base()[row]), text(row), row == first + 1 ? PAST : FUTURE))
                    .toList();
            return Map.of("tenant", LARGE_TENANT, "points", points);
        });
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

    private Map<String, Object> search(int query, int partitions) {
        Map<String, Integer> tuning = Map.of("nprobe", partitions, "candidates", CANDIDATES);
        return new HashMap<>(
                Map.of("tenant", LARGE_TENANT, "vector", RestClient.base64(set.queries()[query]), "tuning", tuning));
    }

    private String text(int row) {
        return set.baseTexts().get(row).content();
    }

    private static Map<String, Object> point(Object id, Object vector, String document, String expiresAt) {
        return Map.of("id", id, "vector", vector, "document", document, "expiresAt", expiresAt);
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
