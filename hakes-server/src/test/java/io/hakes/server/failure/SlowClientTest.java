package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that are slow to send or to read, on a server with a small heap. */
@Tag("slow")
class SlowClientTest {
    private static ServerProcess server;
    private static TestCollection collection;

    private final List<Socket> sockets = new ArrayList<>();

    @BeforeAll
    static void serve(@TempDir Path directory) throws IOException {
        server = ServerProcess.start(
                directory.resolve("out"),
                List.of("-Xmx256m", "-XX:+ExitOnOutOfMemoryError"),
                Map.of(),
                "serve",
                "--port",
                "0",
                "--data",
                directory.resolve("data").toString());
        collection = TestCollection.create(server::api, 384, "l2", Map.of());
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void hangUp() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Test
    void anUploadThatTricklesHoldsOnlyWhatHasArrived() throws IOException {
        String start = "{\"points\":[" + " ".repeat(200_000);
        post("/points", "Transfer-Encoding: chunked", Integer.toHexString(start.length()) + "\r\n" + start + "\r\n");
        post("/points", "Content-Length: 60000000", start);
        for (int write = 0; write < 3; write++) {
            collection.upsert(randomPoints(500, 384));
        }
    }

    @Test
    void readersThatStallHoldNoMoreThanTheBudgetAndAreCutOff() throws IOException {
        for (int first = 0; first < 5000; first += 500) {
            int offset = first;
            List<Map<String, Object>> points = randomPoints(500, 384);
            collection.upsert(points.stream()
                    .map(point -> Map.of("id", offset + "-" + point.get("id"), "vector", point.get("vector")))
                    .toList());
        }
        String scroll = "{\"limit\":5000,\"include\":[\"vector\"]}";
        List<String> statuses = new ArrayList<>();
        for (int reader = 0; reader < 5; reader++) {
            Socket socket = post("/points/scroll", "Content-Length: " + scroll.length(), scroll);
            statuses.add(new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8));
        }
        // Each answer takes 31 MB of a budget of 64.
        assertThat(statuses.subList(0, 2)).containsOnly("HTTP/1.1 200");
        assertThat(statuses).contains("HTTP/1.1 429");

        Api.eventually()
                .untilAsserted(() -> assertThat(
                                collection.post("/points/scroll", scroll).ok().get("points"))
                        .hasSize(5000));
        // A reader that takes its answer gives the memory back, though it keeps its connection.
        hangUp();
        for (int page = 0; page < 3; page++) {
            Api.eventually()
                    .untilAsserted(
                            () -> collection.post("/points/scroll", scroll).ok());
        }
        // So does one whose answer the socket takes at once.
        collection.post("/points/scroll", "{\"limit\":2000,\"include\":[]}").ok();
        collection.post("/search", "{\"id\":\"0-p0\",\"k\":2000}").ok();
        assertThat(server.lines()).noneMatch(line -> line.contains("ERROR") || line.contains("caller had gone"));
    }

    private Socket post(String route, String header, String body) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(64 << 10);
        socket.setSoTimeout(60_000);
        socket.connect(new InetSocketAddress(
                server.api().base().getHost(), server.api().base().getPort()));
        String head = "POST " + collection.path() + route + " HTTP/1.1\r\nHost: localhost\r\n"
                + "Content-Type: application/json\r\n" + header + "\r\n\r\n";
        socket.getOutputStream().write((head + body).getBytes(StandardCharsets.UTF_8));
        return socket;
    }
}
