package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real server that is short of memory or of disk, or is told to stop. */
@Tag("slow")
class LimitTest {
    private static final int BODY_LIMIT = 64 << 20;

    @TempDir
    Path directory;

    @Test
    void aSmallHeapRefusesWhatIsPastALimitAndOutlastsAFloodOfWhatIsWithin() throws IOException {
        try (ServerProcess server = serve(List.of("-Xmx512m", "-XX:+ExitOnOutOfMemoryError"))) {
            Api api = server.api();
            TestCollection c = TestCollection.create(() -> api, 1200, "l2", Map.of());
            String search = "{\"id\":\"a\",";

            assertThat(raw(api, c.path() + "/points", 100L << 30, ""))
                    .contains(" 413 ", "body_too_large", "limit of " + BODY_LIMIT);
            c.post("/points/delete", "{\"ids\":[" + "1,".repeat(20_000_000) + "1]}")
                    .isProblem(400, "limit_exceeded", "ids", "10000");
            c.post("/search/batch", "{\"searches\":[" + "{},".repeat(10_000_000) + "{}]}")
                    .isProblem(400, "limit_exceeded", "searches", "1024");
            c.post("/search", search + "\"filter\":" + "{\"$not\":".repeat(1_000_000))
                    .isProblem(400, "limit_exceeded", "filter", "32");
            c.post("/search", search + "\"filter\":{\"a\":{\"$in\":[" + "\"a\",".repeat(10_000_000))
                    .isProblem(400, "limit_exceeded", "filter values");
            c.post("/points", "{\"points\":[{\"metadata\":{\"a\":[" + "{},".repeat(10_000_000))
                    .isProblem(400, "limit_exceeded", "points[0].metadata", "65536");
            c.post("/points", "{\"points\":[{\"document\":\"" + "x".repeat(40_000_000))
                    .isProblem(400, "limit_exceeded", "points[0].document", "1048576");
            c.post("/points", "{\"points\":[" + ("{\"vector\":[" + "0,".repeat(2999) + "0]},").repeat(9999))
                    .isProblem(400, "limit_exceeded", "once decoded");

            byte[] body = batch();
            assertThat(body.length).isBetween(BODY_LIMIT - BODY_LIMIT / 20, BODY_LIMIT);
            try (HttpClient http =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
                List<CompletableFuture<HttpResponse<String>>> flood = IntStream.range(0, 32)
                        .mapToObj(i -> {
                            // Streamed, so that the test's own heap holds one copy; every other one does not say its
                            // length.
                            HttpRequest.BodyPublisher stream =
                                    HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body));
                            return http.sendAsync(
                                    HttpRequest.newBuilder(api.base().resolve(c.path() + "/points"))
                                            .header("Content-Type", "application/json")
                                            .POST(
                                                    i % 2 == 0
                                                            ? stream
                                                            : HttpRequest.BodyPublishers.fromPublisher(
                                                                    stream, body.length))
                                            .build(),
                                    HttpResponse.BodyHandlers.ofString());
                        })
                        .toList();
                api.get("/v1/cluster").ok();
                assertThat(flood.stream().map(reply -> reply.join().statusCode()))
                        .contains(200)
                        .isSubsetOf(200, 429);
            }
            assertThat(c.count()).isEqualTo(10_000);
            assertThat(c.nearest(3, new float[1200])).hasSize(3);
            assertThat(server.lines()).noneMatch(line -> line.contains("ERROR") || line.contains("WARN"));
        }
    }

    @Test
    @Tag("long")
    void aCollectionLargerThanTheHeapIsBuilt() throws IOException {
        try (ServerProcess server =
                serve(List.of("-Xmx192m", "-XX:MaxDirectMemorySize=1g", "-XX:+ExitOnOutOfMemoryError"))) {
            TestCollection c = TestCollection.create(server::api, 2, "l2", Map.of());
            String document = "x".repeat(100_000);
            for (int batch = 0; batch < 100; batch++) {
                c.upsert(IntStream.range(40 * batch, 40 * batch + 40)
                        .mapToObj(i -> Map.of("id", i, "vector", new float[] {i, i % 7}, "document", document))
                        .toList());
            }
            assertThat(c.run("build").get("points").asInt()).isEqualTo(4000);
        }
    }

    /** A limit on the size of a file fails a write half way, as a full disk does, and needs no privileges. */
    @Test
    void whenTheDiskRefusesAWriteItIs503AndReadsGoOnAndNothingOfItIsKept() throws IOException {
        String[] serve = {
            "serve", "--port", "0", "--data", directory.resolve("data").toString()
        };
        try (ServerProcess server = ServerProcess.startUnder(
                List.of("sh", "-c", "ulimit -f 1024 && exec \"$@\"", "sh"), directory.resolve("full"), serve)) {
            TestCollection c = TestCollection.create(server::api, 64, "l2", Map.of());
            c.upsert(randomPoints(10, 64));
            c.post("/points", Map.of("points", randomPoints(5000, 64)))
                    .isProblem(503, "unavailable", "log cannot be written");
            assertThat(c.nearest(20, new float[64])).hasSize(10);
            c.upsert(point("small", new float[64]));
        }
        try (ServerProcess server = ServerProcess.start(directory.resolve("again"), serve)) {
            server.api().awaitReady();
            assertThat(server.api()
                            .get("/v1/collections")
                            .ok()
                            .at("/collections/0/count")
                            .asInt())
                    .isEqualTo(11);
        }
    }

    @Test
    void aRequestUnderWayIsAnsweredAfterSigterm() throws IOException {
        try (ServerProcess server = serve(List.of("-XX:TieredStopAtLevel=1"))) {
            Api api = server.api();
            TestCollection c = TestCollection.create(() -> api, 1, "l2", Map.of());
            String body = "{\"points\":[{\"id\":\"a\",\"vector\":[1]}]}";
            try (Socket socket = open(api, c.path() + "/points", body.length(), "Expect: 100-continue\r\n")) {
                assertThat(new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8))
                        .isEqualTo("HTTP/1.1 100");
                server.process().destroy();
                Api.eventually()
                        .untilAsserted(() -> assertThatThrownBy(() -> new Socket(
                                                api.base().getHost(), api.base().getPort())
                                        .close())
                                .isInstanceOf(IOException.class));
                socket.getOutputStream().write(body.getBytes(StandardCharsets.UTF_8));
                assertThat(answer(socket)).contains("\"upserted\":1");
            }
            assertThat(server.exitStatus()).isEqualTo(128 + 15);
        }
    }

    private ServerProcess serve(List<String> jvmFlags) throws IOException {
        return ServerProcess.start(
                directory.resolve("out"),
                jvmFlags,
                Map.of(),
                "serve",
                "--port",
                "0",
                "--data",
                directory.resolve("data").toString());
    }

    private static byte[] batch() {
        String vector = Base64.getEncoder().encodeToString(new byte[1200 * Float.BYTES]);
        return IntStream.range(0, 10_000)
                .mapToObj(i -> "{\"id\":" + i + ",\"vector\":\"" + vector + "\"}")
                .collect(Collectors.joining(",", "{\"points\":[", "]}"))
                .getBytes(StandardCharsets.UTF_8);
    }

    private static String raw(Api api, String path, long length, String headers) throws IOException {
        try (Socket socket = open(api, path, length, headers)) {
            return answer(socket);
        }
    }

    /** Sends the head of a POST, and none of its body. */
    private static Socket open(Api api, String path, long length, String headers) throws IOException {
        Socket socket = new Socket(api.base().getHost(), api.base().getPort());
        socket.setSoTimeout(60_000);
        socket.getOutputStream()
                .write(("POST " + path
                                + " HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: "
                                + length + "\r\n" + headers + "\r\n")
                        .getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    /** Reads up to the end of a flat JSON object. */
    private static String answer(Socket socket) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int next; (next = socket.getInputStream().read()) >= 0 && next != '}'; ) {
            text.append((char) next);
        }
        return text.toString();
    }
}
