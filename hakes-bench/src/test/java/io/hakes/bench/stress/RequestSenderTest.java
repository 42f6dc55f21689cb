package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.hakes.bench.harness.load.Http;
import io.hakes.bench.stress.LoadResult.Outcome;
import io.hakes.bench.stress.LoadResult.Response;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class RequestSenderTest {
    private static final List<String> SCRIPT = List.of("200", "429-retry", "429", "503-retry", "hang-up");

    private final Phaser allUnderWay = new Phaser(SCRIPT.size());

    @Test
    void anOpenLoopWaitsForNoAnswerAndOnlyA429WithRetryAfterCountsAsShed() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0, "/", this::answer);
        server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        server.start();
        URI address = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
        try (RequestSender clients =
                new RequestSender(address, i -> Http.post("none", "/" + SCRIPT.get(i), Map.of()))) {
            clients.openLoop(100, Duration.ofMillis(50));

            assertThat(clients.all(Outcome.SERVED)).map(Response::number).containsExactly(0);
            assertThat(clients.all(Outcome.SHED)).map(Response::number).containsExactly(1);
            assertThat(clients.all(Outcome.FAILED)).map(Response::number).containsExactlyInAnyOrder(2, 3, 4);
        } finally {
            server.stop(0);
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            allUnderWay.arriveAndAwaitAdvance();
            String step = exchange.getRequestURI().getPath().substring(1);
            if (step.endsWith("-retry")) {
                exchange.getResponseHeaders().set("Retry-After", "1");
            }
            if (!step.equals("hang-up")) {
                exchange.sendResponseHeaders(Integer.parseInt(step.substring(0, 3)), -1);
            }
        }
    }
}
