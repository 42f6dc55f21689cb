package io.hakes.server.console;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.function.Predicate;

/**
 * Serves a server under a prefix, as a reverse proxy does, and can hold or break chosen requests. They are chosen by
 * their method and path, such as {@code GET /v1/cluster}.
 */
final class PrefixProxy implements AutoCloseable {
    private static final String PREFIX = "/hakes";
    private static final String BLANK_PAGE = "/blank";
    private static final Set<String> OWN_HEADERS =
            Set.of("connection", "content-length", "expect", "host", "transfer-encoding", "upgrade");

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final List<String> strays = new CopyOnWriteArrayList<>();
    private final HttpServer listener;
    private final URI server;

    private volatile Predicate<String> held = _ -> false;
    private volatile Predicate<String> broken = _ -> false;
    private volatile CompletableFuture<Void> released = new CompletableFuture<>();

    PrefixProxy(URI server) {
        this.server = server;
        // Otherwise each of the console's files waits for a delayed acknowledgement.
        System.setProperty("sun.net.httpserver.nodelay", "true");
        try {
            listener = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        listener.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        listener.createContext("/", this::handle);
        listener.createContext(BLANK_PAGE, PrefixProxy::sendBlankPage);
        listener.start();
    }

    URI base() {
        return URI.create("http://127.0.0.1:" + listener.getAddress().getPort() + PREFIX + "/");
    }

    /** Returns a page of the same origin that runs and loads nothing. */
    URI blankPage() {
        return base().resolve(BLANK_PAGE);
    }

    /** Keeps these requests waiting until {@link #mend}, and then passes them on. */
    void hold(Predicate<String> requests) {
        held = requests;
    }

    /** Answers these requests with a 502 until {@link #mend}. */
    void fail(Predicate<String> requests) {
        broken = requests;
    }

    void mend() {
        held = _ -> false;
        broken = _ -> false;
        CompletableFuture<Void> waiting = released;
        released = new CompletableFuture<>();
        waiting.complete(null);
    }

    /** Returns the paths outside the prefix that have been asked for. */
    List<String> strays() {
        return List.copyOf(strays);
    }

    @Override
    public void close() {
        mend();
        listener.stop(0);
        client.shutdownNow();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            String address = exchange.getRequestURI().toString();
            if (!address.startsWith(PREFIX + "/")) {
                strays.add(address);
                exchange.sendResponseHeaders(404, -1);
                return;
            }
            String path = address.substring(PREFIX.length());
            String request = exchange.getRequestMethod() + " " + path;
            byte[] body = exchange.getRequestBody().readAllBytes();
            CompletableFuture<Void> release = released;
            if (held.test(request)) {
                release.join();
            }
            if (broken.test(request)) {
                exchange.sendResponseHeaders(502, -1);
            } else {
                forward(exchange, path, body);
            }
        }
    }

    private void forward(HttpExchange exchange, String path, byte[] body) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server + path))
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
        exchange.getRequestHeaders().forEach((name, values) -> {
            if (isPassedOn(name)) {
                values.forEach(value -> request.header(name, value));
            }
        });
        HttpResponse<InputStream> response = client.sendAsync(
                        request.build(), HttpResponse.BodyHandlers.ofInputStream())
                .join();
        response.headers().map().forEach((name, values) -> {
            if (isPassedOn(name)) {
                exchange.getResponseHeaders().put(name, values);
            }
        });
        int status = response.statusCode();
        exchange.sendResponseHeaders(status, status == 204 || status == 304 ? -1 : 0);
        // Each part is sent on as it comes, since a job's events are a stream.
        try (InputStream from = response.body()) {
            OutputStream to = exchange.getResponseBody();
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = from.read(buffer)) >= 0; ) {
                to.write(buffer, 0, count);
                to.flush();
            }
        }
    }

    private static void sendBlankPage(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", "text/html");
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write("<link rel=icon href=data:,>".getBytes(StandardCharsets.UTF_8));
        }
    }

    private static boolean isPassedOn(String header) {
        return OWN_HEADERS.stream().noneMatch(header::equalsIgnoreCase);
    }
}
