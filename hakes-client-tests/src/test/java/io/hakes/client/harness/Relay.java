package io.hakes.client.harness;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Stands in front of the shared server, notes the API requests that pass, and spoils those that a test asks it to. */
public final class Relay implements AutoCloseable {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    static {
        // Without it, each answer waits for a delayed ACK.
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    private final HttpServer server;
    private final Queue<Step> script = new ConcurrentLinkedQueue<>();
    private final List<Request> requests = new CopyOnWriteArrayList<>();

    public record Request(Headers headers, byte[] body, long nanos) {
        public JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }
    }

    public interface Step {
        void take(HttpExchange exchange, byte[] body) throws Exception;
    }

    public Relay() {
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        server.createContext("/", this::handle);
        server.start();
    }

    public static void forward(HttpExchange exchange, byte[] body) throws Exception {
        HttpResponse<byte[]> response = ask(exchange, body);
        respond(exchange, response.statusCode(), response.body());
    }

    /** Has the request applied, and closes the connection in place of the answer. */
    public static void loseAnswer(HttpExchange exchange, byte[] body) throws Exception {
        ask(exchange, body);
        exchange.close();
    }

    /** Never answers. */
    public static void hang(HttpExchange exchange, byte[] body) {}

    public static Step answer(int status, String body) {
        return (exchange, _) -> respond(exchange, status, body.getBytes(StandardCharsets.UTF_8));
    }

    public static Step refuse(int status, String code, int retryAfter) {
        return (exchange, body) -> {
            exchange.getResponseHeaders().set("Retry-After", String.valueOf(retryAfter));
            answer(status, "{\"code\": \"" + code + "\", \"detail\": \"not now\"}")
                    .take(exchange, body);
        };
    }

    /** Sets what happens to the next requests, one step each. */
    public void next(Step... steps) {
        script.addAll(List.of(steps));
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    public List<Request> requests() {
        return requests;
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void handle(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readAllBytes();
        Step step = null;
        if (exchange.getRequestURI().getPath().startsWith("/v1/")) {
            requests.add(new Request(exchange.getRequestHeaders(), body, System.nanoTime()));
            step = script.poll();
        }
        try {
            (step == null ? (Step) Relay::forward : step).take(exchange, body);
        } catch (Exception e) {
            throw new IOException(e);
        }
    }

    private static HttpResponse<byte[]> ask(HttpExchange exchange, byte[] body) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(Shared.URL + exchange.getRequestURI()))
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body))
                .header("Content-Type", "application/json");
        for (String name : List.of("Authorization", "Content-Encoding")) {
            if (exchange.getRequestHeaders().getFirst(name) instanceof String value) {
                request.header(name, value);
            }
        }
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
    }

    private static void respond(HttpExchange exchange, int status, byte[] body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
