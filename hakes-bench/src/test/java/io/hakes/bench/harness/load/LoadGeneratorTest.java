package io.hakes.bench.harness.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

@Timeout(60)
class LoadGeneratorTest {
    private static final Duration NO_LIMIT = Duration.ofMinutes(1);

    private final AtomicInteger received = new AtomicInteger();
    private final AtomicInteger refusals = new AtomicInteger();

    /** It echoes each body, with a 429 while there are refusals left. */
    private final DisposableServer server = HttpServer.create()
            .host("127.0.0.1")
            .handle((request, response) -> {
                received.incrementAndGet();
                return response.status(refusals.getAndDecrement() > 0 ? 429 : 200)
                        .sendByteArray(request.receive().aggregate().asByteArray());
            })
            .bindNow();

    @AfterEach
    void stop() {
        server.disposeNow();
    }

    @Test
    void aRefusedRequestIsSentAgainAndCountsOnce() throws IOException {
        refusals.set(3);
        try (LoadGenerator generator = new LoadGenerator(server.port(), new Http(), 4)) {
            Latencies latencies = generator.closedLoop(requests(20, 10).iterator(), NO_LIMIT);

            assertThat(latencies.count()).isEqualTo(20);
            assertThat(received).hasValue(23);
        }
    }

    @Test
    void requestsAndAnswersMayBeLargerThanASocketsBuffer() throws IOException {
        try (LoadGenerator generator = new LoadGenerator(server.port(), new Http(), 2)) {
            assertThat(generator
                            .closedLoop(requests(3, 16 << 20).iterator(), NO_LIMIT)
                            .count())
                    .isEqualTo(3);
        }
    }

    @Test
    void anOpenLoopWaitsForTheAnswerToAllThatItSent() throws IOException {
        try (LoadGenerator generator = new LoadGenerator(server.port(), new Http(), 2)) {
            Latencies latencies = generator.openLoop(Workload.cycle(requests(1, 10)), 200, () -> received.get() >= 10);

            assertThat(latencies.count()).isGreaterThanOrEqualTo(10).isEqualTo(received.get());
        }
    }

    private static List<byte[]> requests(int count, int size) {
        return Collections.nCopies(count, Http.post("key", "/", "x".repeat(size)));
    }
}
