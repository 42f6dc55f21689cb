package io.hakes.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Seeds;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Writes to one collection until the load is done or the server answers 507, and then checks that the server is still
 * of use. The points have the ids 0, 1, 2 and so on.
 */
final class SeededLoad {
    private static final int MOST_IDS = 10_000;

    private final SmallHeap servers;
    private final TestCollection collection;
    private final int dimension;
    private final Random random = Seeds.random(1);
    private int points;

    /** The write that got a 507, or null. */
    private Supplier<Api.Reply> refused;

    SeededLoad(SmallHeap servers, int dimension, boolean autoMaintain) {
        this.servers = servers;
        this.dimension = dimension;
        collection = new TestCollection(servers::api, "load");
        Map<String, ?> index = Map.of("autoMaintain", autoMaintain);
        servers.api()
                .put(collection.path(), Map.of("dimension", dimension, "metric", "l2", "index", index))
                .expect(201);
    }

    TestCollection collection() {
        return collection;
    }

    Random random() {
        return random;
    }

    int points() {
        return points;
    }

    boolean wasRefused() {
        return refused != null;
    }

    /** Returns random letters and digits, which no server can compress much. */
    String text(int length) {
        byte[] bytes = new byte[length * 3 / 4 + 3];
        random.nextBytes(bytes);
        return Base64.getUrlEncoder().encodeToString(bytes).substring(0, length);
    }

    /** Adds points, with further fields by their id, in batches of random sizes until there are this many. */
    void upsertUpTo(int total, int largestBatch, IntFunction<Map<String, ?>> fields) {
        while (points < total && !wasRefused()) {
            int end = Math.min(total, points + random.nextInt(largestBatch / 2, largestBatch) + 1);
            List<?> batch = IntStream.range(points, end)
                    .mapToObj(id -> {
                        Map<String, Object> point = new HashMap<>(fields.apply(id));
                        point.putAll(Map.of("id", id, "vector", vector()));
                        return point;
                    })
                    .toList();
            if (write("/points", batch)) {
                points = end;
            }
        }
    }

    /** Updates the metadata of every point, this many in a request, or half as many when the server asks for fewer. */
    void updateAll(int batchSize, IntFunction<Map<String, ?>> metadata) {
        for (int first = 0, size = batchSize; first < points && !wasRefused(); ) {
            List<?> batch = IntStream.range(first, Math.min(points, first + size))
                    .mapToObj(id -> Map.of("id", id, "metadata", metadata.apply(id)))
                    .toList();
            if (write("/points/update", batch)) {
                first += size;
            } else {
                size /= 2;
                assertThat(size).isPositive();
            }
        }
    }

    /**
     * Checks that exactly the acknowledged points are served, before and after a kill. Then it deletes the older half,
     * after which a write that was refused must fit.
     */
    void assertRecovers() throws IOException {
        assertServes(0);
        servers.restart();
        assertServes(0);
        for (int first = 0; first < points / 2; first += MOST_IDS) {
            int[] ids = IntStream.range(first, Math.min(points / 2, first + MOST_IDS))
                    .toArray();
            SmallHeap.patiently(() -> collection.post("/points/delete", Map.of("ids", ids)))
                    .ok();
        }
        assertServes(points / 2);
        if (wasRefused()) {
            Api.eventually().untilAsserted(() -> refused.get().ok());
        }
    }

    /** Returns false if the write was too large, or the server is full. */
    private boolean write(String route, List<?> batch) {
        String body = Api.JSON.writeValueAsString(Map.of("points", batch));
        Supplier<Api.Reply> request = () -> collection.post(route, body);
        Api.Reply reply = SmallHeap.patiently(request);
        if (reply.text().contains("send fewer points at a time")) {
            assertThat(reply.status()).isIn(400, 507);
            return false;
        }
        if (reply.status() == 507) {
            reply.isProblem(507, "memory_full", "delete points");
            refused = request;
            return false;
        }
        assertThat(reply.status())
                .as("a write after %d points, with %s: %s", points, Seeds.flag(), reply.text())
                .isEqualTo(200);
        return true;
    }

    private void assertServes(int firstId) {
        assertThat(points).as("the points that were accepted").isGreaterThan(10);
        assertThat(collection.count()).isEqualTo(points - firstId);
        assertThat(TestCollection.ids(collection.get(firstId - 1, firstId, points - 1, points)))
                .containsExactly(String.valueOf(firstId), String.valueOf(points - 1));
        assertThat(TestCollection.ids(collection.search(Map.of("vector", vector(), "k", 3))))
                .hasSize(3)
                .allSatisfy(id -> assertThat(Integer.parseInt(id)).isBetween(firstId, points - 1));
    }

    private String vector() {
        ByteBuffer bytes = ByteBuffer.allocate(dimension * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            bytes.putFloat(random.nextFloat());
        }
        return Base64.getEncoder().encodeToString(bytes.array());
    }
}
