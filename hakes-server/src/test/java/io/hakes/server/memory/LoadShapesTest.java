package io.hakes.server.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Seeds;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.memory.SmallHeap.Layout;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Loads of many shapes on nodes with 128 MB of heap. Each ends in success or a refusal, and no node runs out of memory.
 * The nodes then restart with the same heap, and deleting makes room. {@link Seeds} varies the loads.
 */
@Tag("long")
@ParameterizedClass
@EnumSource(Layout.class)
class LoadShapesTest {
    private final Layout layout;
    private SmallHeap servers;

    LoadShapesTest(Layout layout) {
        this.layout = layout;
    }

    @BeforeEach
    void start(@TempDir Path directory) throws IOException {
        servers = new SmallHeap(layout, directory, "128m");
    }

    @AfterEach
    void stop() throws IOException {
        if (servers != null) {
            servers.close();
        }
    }

    @Test
    void largeDocuments() throws IOException {
        SeededLoad load = new SeededLoad(servers, 4, false);
        load.upsertUpTo(500, 6, _ -> Map.of("document", load.text(load.random().nextInt(500_000, 1_000_000))));
        load.assertRecovers();
    }

    @Test
    void distinctStrings() throws IOException {
        SeededLoad load = new SeededLoad(servers, 4, false);
        load.upsertUpTo(
                250_000,
                2000,
                _ -> Map.of("metadata", Map.of("text", load.text(load.random().nextInt(500, 1500)))));
        load.assertRecovers();
    }

    @Test
    void distinctKeysAndLongLists() throws IOException {
        SeededLoad load = new SeededLoad(servers, 4, false);
        load.upsertUpTo(
                200_000,
                1000,
                _ -> Map.of(
                        "metadata",
                        Map.of("key" + load.text(12), load.random().ints(50).toArray())));
        load.assertRecovers();
    }

    @Test
    void metadataUpdatesOfLargePoints() throws IOException {
        SeededLoad load = new SeededLoad(servers, 4, false);
        load.upsertUpTo(1000, 20, _ -> Map.of("document", load.text(200_000)));
        load.updateAll(1000, _ -> Map.of("seen", true));
        for (int round = 0; round < 12; round++) {
            String key = "key" + load.random().nextInt(10);
            load.updateAll(1000, _ -> Map.of(key, load.text(5000)));
        }
        load.assertRecovers();
    }

    @Test
    void smallUpdatesOfPointsWithLargeMetadata() throws IOException {
        SeededLoad load = new SeededLoad(servers, 4, false);
        load.upsertUpTo(4000, 50, _ -> Map.of("metadata", Map.of("text", load.text(60_000))));
        load.updateAll(4000, _ -> Map.of("seen", true));
        load.assertRecovers();
    }

    @Test
    void tinyPointsWithoutAnIndex() throws IOException {
        SeededLoad load = new SeededLoad(servers, 2, false);
        load.upsertUpTo(5_000_000, 10_000, _ -> Map.of());
        load.assertRecovers();
    }

    /** The codes that searches scan are on the heap, and those of so many points cannot fit. */
    @Test
    void tinyPointsWithAnIndex() throws IOException {
        SeededLoad load = new SeededLoad(servers, 32, false);
        load.upsertUpTo(10_000, 10_000, _ -> Map.of());
        load.collection().run(Map.of("type", "build", "partitions", 64));
        load.upsertUpTo(5_000_000, 10_000, _ -> Map.of());
        assertThat(load.wasRefused()).isTrue();
        assertThat(servers.output()).contains("writes get 507 at that limit");
        load.assertRecovers();
    }

    /** Here the server builds the index again as it grows, and holds two generations meanwhile. */
    @Test
    void tinyPointsWithAutomaticMaintenance() throws IOException {
        SeededLoad load = new SeededLoad(servers, 16, true);
        load.upsertUpTo(3_000_000, 10_000, _ -> Map.of());
        load.assertRecovers();
    }

    @Test
    void slowReadersBesideWrites() throws IOException {
        SeededLoad load = new SeededLoad(servers, 384, false);
        load.upsertUpTo(10_000, 1000, _ -> Map.of());
        List<Socket> readers = new ArrayList<>();
        List<String> statuses = new ArrayList<>();
        try {
            for (int round = 0; round < 3; round++) {
                int first = readers.size();
                while (readers.size() < first + 20) {
                    readers.add(askForVectors(load.collection(), load.random().nextInt(500, 3000)));
                }
                for (Socket reader : readers.subList(first, readers.size())) {
                    statuses.add(new String(reader.getInputStream().readNBytes(12), UTF_8));
                }
                load.upsertUpTo(load.points() + 5000, 1000, _ -> Map.of());
            }
        } finally {
            for (Socket reader : readers) {
                reader.close();
            }
        }
        assertThat(statuses).contains("HTTP/1.1 200").isSubsetOf("HTTP/1.1 200", "HTTP/1.1 429");
        load.assertRecovers();
    }

    @Test
    void manyCollections() throws IOException {
        Random random = Seeds.random(1);
        List<TestCollection> filled = new ArrayList<>();
        Supplier<Api.Reply> refused = null;
        while (refused == null && filled.size() < 5000) {
            TestCollection collection = new TestCollection(servers::api, "customer-" + filled.size());
            int dimension = random.nextInt(4, 400);
            Supplier<Api.Reply> createAndFill = () -> createAndFill(collection, dimension);
            Api.Reply reply = SmallHeap.patiently(createAndFill);
            if (reply.status() == 200) {
                filled.add(collection);
            } else {
                assertThat(reply.json().path("code").asString(""))
                        .as(reply.text())
                        .isIn("memory_full", "limit_exceeded");
                refused = createAndFill;
            }
        }
        assertThat(filled).hasSizeGreaterThan(1000);

        servers.restart();
        for (TestCollection collection : filled) {
            assertThat(collection.search(Map.of("id", "p0", "k", 30, "include", List.of())))
                    .as(collection.name())
                    .hasSize(19);
        }
        filled.getLast().delete("p0");
        assertThat(filled.getLast().count()).isEqualTo(19);
        IntStream.range(0, filled.size() / 4)
                .forEach(number -> filled.get(number).drop());
        if (refused instanceof Supplier<Api.Reply> again) {
            Api.eventually().untilAsserted(() -> again.get().ok());
        }
    }

    /** Returns the first reply that is a refusal, or else that of the upsert. */
    private Api.Reply createAndFill(TestCollection collection, int dimension) {
        Api.Reply created = servers.api().put(collection.path(), Map.of("dimension", dimension, "metric", "l2"));
        return created.status() >= 300
                ? created
                : collection.post("/points", Map.of("points", TestCollection.randomPoints(20, dimension)));
    }

    /** Sends a scroll on a socket with a small buffer, which the test then leaves unread. */
    private Socket askForVectors(TestCollection collection, int count) throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(16 << 10);
        socket.setSoTimeout(120_000);
        socket.connect(new InetSocketAddress(
                servers.api().base().getHost(), servers.api().base().getPort()));
        String body = "{\"limit\":" + count + ",\"include\":[\"vector\"]}";
        String request = "POST " + collection.path() + "/points/scroll HTTP/1.1\r\nHost: localhost\r\n"
                + "Content-Type: application/json\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }
}
