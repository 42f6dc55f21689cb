package io.hakes.server.embed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.hakes.server.harness.Api;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** An OpenAI-compatible endpoint on loopback, which misbehaves as a test tells it to. */
public final class StandInEmbedder implements AutoCloseable {
    public static final int DIMENSION = 8;

    /** What was sent to it, and when by the monotonic clock. */
    record Call(String path, String authorization, String model, List<String> input, long nanos) {}

    interface Behaviour {
        void answer(Call call, HttpExchange exchange) throws IOException, InterruptedException;
    }

    /** Answers correctly, but lists the vectors last to first. */
    static final Behaviour REORDERS = edits(_ -> {});

    final List<Call> calls = new CopyOnWriteArrayList<>();
    volatile Behaviour behaviour = REORDERS;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    public StandInEmbedder() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setExecutor(threads);
        server.createContext("/", this::serve);
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/v1";
    }

    public static float[] vectorOf(String text) {
        Random random = new Random(text.hashCode());
        float[] vector = new float[DIMENSION];
        for (int i = 0; i < DIMENSION; i++) {
            vector[i] = (float) random.nextGaussian();
        }
        return vector;
    }

    /** Changes the list of a correct reply before it is sent. */
    static Behaviour edits(Consumer<ArrayNode> change) {
        return (call, exchange) -> {
            ObjectNode reply = correctReply(call);
            change.accept((ArrayNode) reply.get("data"));
            send(exchange, 200, reply.toString());
        };
    }

    static Behaviour fails(int status, String message, String... header) {
        return (_, exchange) -> {
            if (header.length > 0) {
                exchange.getResponseHeaders().set(header[0], header[1]);
            }
            send(exchange, status, Api.JSON.writeValueAsString(Map.of("error", Map.of("message", message))));
        };
    }

    /** Misbehaves only in the calls that a condition picks. */
    static Behaviour when(Predicate<Call> condition, Behaviour then) {
        return (call, exchange) -> (condition.test(call) ? then : REORDERS).answer(call, exchange);
    }

    /** Sends half of what it has announced, and closes the connection once the latch opens. */
    static Behaviour stopsHalfway(CountDownLatch until) {
        return (call, exchange) -> {
            byte[] body = correctReply(call).toString().getBytes(UTF_8);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body, 0, body.length / 2);
            exchange.getResponseBody().flush();
            until.await();
        };
    }

    static ObjectNode correctReply(Call call) {
        ObjectNode reply = Api.JSON.createObjectNode();
        ArrayNode data = reply.putArray("data");
        for (int i = call.input().size() - 1; i >= 0; i--) {
            data.addObject()
                    .put("index", i)
                    .set("embedding", Api.JSON.valueToTree(vectorOf(call.input().get(i))));
        }
        return reply;
    }

    static void send(HttpExchange exchange, int status, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        exchange.sendResponseHeaders(status, bytes.length);
        exchange.getResponseBody().write(bytes);
    }

    @Override
    public void close() {
        threads.shutdownNow();
        server.stop(0);
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            JsonNode body = Api.JSON.readTree(exchange.getRequestBody().readAllBytes());
            Call call = new Call(
                    exchange.getRequestURI().toString(),
                    exchange.getRequestHeaders().getFirst("Authorization"),
                    body.path("model").asString(),
                    body.path("input").valueStream().map(JsonNode::asString).toList(),
                    System.nanoTime());
            calls.add(call);
            behaviour.answer(call, exchange);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
