package io.hakes.bench.harness.server;

import io.hakes.bench.harness.load.Http;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Encodes HTTP requests to one collection, with vectors in base64, so that this is done before anything is timed. */
public record RequestEncoder(Testbed testbed, String collection) {
    /** The points in each request of a bulk load. */
    public static final int LOAD_BATCH = 1000;

    public byte[] search(float[] query) {
        return post("/search", searchBody(query));
    }

    /** Returns one search for each query. */
    public List<byte[]> searches() {
        return Arrays.stream(testbed.set().queries()).map(this::search).toList();
    }

    /** Returns the same searches in batches, leaving out a last batch that is not full. */
    public List<byte[]> searchBatches(int size) {
        return searchBodies()
                .gather(Gatherers.windowFixed(size))
                .filter(batch -> batch.size() == size)
                .map(batch -> post("/search/batch", Map.of("searches", batch)))
                .toList();
    }

    /** Returns upserts of these rows, in batches. The stream makes each request when it is asked for. */
    public Stream<byte[]> upserts(IntStream rows, IntFunction<float[]> vector, int batchSize) {
        return rows.mapToObj(row -> Map.of("id", row, "vector", RestClient.base64(vector.apply(row))))
                .gather(Gatherers.windowFixed(batchSize))
                .map(points -> post("/points", Map.of("points", points)));
    }

    Stream<Map<String, ?>> searchBodies() {
        return Arrays.stream(testbed.set().queries()).map(this::searchBody);
    }

    private Map<String, ?> searchBody(float[] query) {
        return Map.of(
                "vector",
                RestClient.base64(query),
                "k",
                Corpus.K,
                "recall",
                testbed.options().recall());
    }

    private byte[] post(String route, Object body) {
        return Http.post(testbed.key(), CollectionClient.path(collection) + route, body);
    }
}
