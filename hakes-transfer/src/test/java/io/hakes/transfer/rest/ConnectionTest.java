package io.hakes.transfer.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.hakes.client.HakesClient;
import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a real server cannot be made to answer on cue, from a scripted one on loopback. */
class ConnectionTest {
    private static final String WRITE = "/v1/collections/write";

    private final Queue<String> script = new ConcurrentLinkedQueue<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private final ConnectionOptions options = new ConnectionOptions();
    private HttpServer server;
    private String url;

    /** A step of the script is "STATUS RETRY-AFTER", "STATUS" or "hang up". After the last, every answer is a 200. */
    @BeforeEach
    void start() throws IOException {
        listen(new InetSocketAddress("127.0.0.1", 0));
    }

    private void listen(InetSocketAddress address) throws IOException {
        server = HttpServer.create(address, 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                requests.add(exchange.getRequestURI() + " "
                        + exchange.getRequestHeaders().getFirst("Authorization") + " "
                        + new String(exchange.getRequestBody().readAllBytes(), UTF_8));
                String[] step = requireNonNullElse(script.poll(), "200 0").split(" ", 2);
                if (!step[0].equals("hang")) {
                    if (step.length > 1) {
                        exchange.getResponseHeaders().set("Retry-After", step[1]);
                    }
                    byte[] body = "{\"aliases\": []}".getBytes(UTF_8);
                    exchange.sendResponseHeaders(Integer.parseInt(step[0]), body.length);
                    exchange.getResponseBody().write(body);
                }
            }
        });
        server.start();
        url = "http://127.0.0.1:" + server.getAddress().getPort();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void aBatchIsRepeatedUntilItIsTakenAndOnlyThenIsTheNextSent() {
        script.addAll(List.of("429 0", "503 Thu, 01 Jan 2015 00:00:00 GMT", "429 0"));
        try (Connection connection = options.connect(Map.of("HAKES_URL", url));
                Uploader uploader = new Uploader(new RemoteCollection(connection, "c"))) {
            IntStream.range(0, 5001)
                    .forEach(i -> uploader.add(new Point("same", new float[] {i}, null, null, null, null), "row " + i));
            uploader.flush();
            assertThat(uploader.written()).isEqualTo(5001);
        }
        assertThat(requests).hasSize(5);
        assertThat(Set.copyOf(requests.subList(0, 4))).hasSize(1);
        assertThat(requests.getLast()).endsWith("{\"points\":[{\"id\":\"same\",\"vector\":\"AECcRQ==\"}]}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"504 0", "502 0", "503", "hang up"})
    void aWriteThatMayStillLandIsNotSentAgainThoughAReadIs(String step) {
        try (Connection connection = options.connect(Map.of("HAKES_URL", url))) {
            connection.call(HakesClient::aliases);
            script.add(step);
            assertThatThrownBy(() -> write(connection)).hasMessageContaining("may yet be applied");
            script.add(step);
            connection.call(client -> client.collection("read").count());
        }
        assertThat(requests).filteredOn(request -> request.startsWith(WRITE)).hasSize(1);
        assertThat(requests)
                .filteredOn(request -> request.startsWith("/v1/collections/read"))
                .hasSize(2);
    }

    @Test
    void aWriteIsSentAgainIfItsServerHasDied() throws IOException {
        InetSocketAddress address = server.getAddress();
        try (Connection connection = options.connect(Map.of("HAKES_URL", url))) {
            connection.call(HakesClient::aliases);
            CompletableFuture<Boolean> arrived = new CompletableFuture<>();
            server.createContext(WRITE, _ -> arrived.complete(true));
            CompletableFuture<Long> write = CompletableFuture.supplyAsync(() -> write(connection));
            assertThat(arrived).succeedsWithin(Duration.ofSeconds(10));
            server.stop(0);
            assertThat(write.copy()).failsWithin(Duration.ofSeconds(2)).withThrowableOfType(TimeoutException.class);
            listen(address);
            assertThat(write).succeedsWithin(Duration.ofSeconds(10));
        }
        assertThat(requests).filteredOn(request -> request.startsWith(WRITE)).hasSize(1);
    }

    @Test
    void aBatchIsBoundedByItsBytes() {
        try (Connection connection = options.connect(Map.of("HAKES_URL", url));
                Uploader uploader = new Uploader(new RemoteCollection(connection, "c"))) {
            IntStream.range(0, 5)
                    .forEach(i ->
                            uploader.add(new Point("p", new float[1], null, "x".repeat(1 << 20), null, null), ""));
            uploader.flush();
        }
        assertThat(requests).extracting(request -> request.length() >> 20).containsExactly(3, 2);
    }

    @Test
    void theRetryWaitsAsLongAsTheServerAsksOrGivesUp() {
        script.addAll(List.of("429 2", "503 3600"));
        long start = System.nanoTime();
        assertThatThrownBy(() -> get(Map.of("HAKES_URL", url))).hasMessageContainingAll("503", "120 s of --retry-for");
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofSeconds(2));
        assertThat(requests).hasSize(2);
    }

    @Test
    void aRefusedKeyIsNotRetried() {
        script.add("401 0");
        assertThatThrownBy(() -> get(Map.of("HAKES_URL", url))).hasMessageEndingWith("401; set HAKES_API_KEY");
        assertThat(requests).hasSize(1);
    }

    @Test
    void theKeyComesFromItsVariableOrElseItsFile(@TempDir Path folder) throws IOException {
        String file = Files.writeString(folder.resolve("key"), "from-file\r\n").toString();
        get(Map.of("HAKES_URL", url, "HAKES_API_KEY_FILE", file));
        get(Map.of("HAKES_URL", url, "HAKES_API_KEY_FILE", file, "HAKES_API_KEY", "direct"));
        assertThat(requests).containsExactly("/v1/aliases Bearer from-file ", "/v1/aliases Bearer direct ");
        assertThatThrownBy(() -> get(Map.of("HAKES_URL", url, "HAKES_API_KEY_FILE", file + "2")))
                .hasMessageContainingAll("HAKES_API_KEY_FILE", "no such file");
        assertThatThrownBy(() -> get(Map.of("HAKES_URL", url, "HAKES_API_KEY", "two\nlines")))
                .hasMessage("the API key must be one line of printable ASCII");
    }

    @Test
    void theFlagWinsOverTheVariableAndMayHaveAPathAndNoScheme() {
        options.url = url.replace("http://", "") + "/flag/";
        get(Map.of("HAKES_URL", url + "/variable"));
        assertThat(requests).containsExactly("/flag/v1/aliases null ");
    }

    @Test
    void aServerThatNeverAnsweredIsNotWaitedFor() {
        server.stop(0);
        assertThatThrownBy(() -> get(Map.of("HAKES_URL", url)))
                .hasMessageContaining(url)
                .hasMessageEndingWith("is --url right?");
    }

    private static long write(Connection connection) {
        return connection.call(client -> client.collection("write").delete(List.of("a")));
    }

    private void get(Map<String, String> environment) {
        try (Connection connection = options.connect(environment)) {
            connection.call(HakesClient::aliases);
        }
    }
}
