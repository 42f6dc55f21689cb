package io.hakes.gateway.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.gateway.route.LimitProperties;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.web.server.MockServerWebExchange;
import reactor.core.publisher.Mono;

class AdmissionControlTest {
    @AutoClose
    private final AdmissionControl admission =
            new AdmissionControl(new Binder().bindOrCreate("hakes.limits", LimitProperties.class));

    @Test
    void onlyATinyBodyIsParsedOnTheThreadThatReadIt() {
        assertThat(parserOf(10 << 10)).isSameAs(Thread.currentThread());
        assertThat(parserOf((10 << 10) + 1).getName()).startsWith("hakes-parse");
        assertThat(parserOf(64 << 10).getName()).startsWith("hakes-parse");
        assertThat(parserOf((64 << 10) + 1).getName()).startsWith("hakes-large-parse");
    }

    @Test
    void aBodyOfUnknownLengthIsParsedWithThoseOfItsSize() {
        assertThat(parserOf(-1, 2 << 10).getName()).startsWith("hakes-parse");
        assertThat(parserOf(-1, 65 << 10).getName()).startsWith("hakes-large-parse");
    }

    @Test
    void streamsOfJobEventsHaveALimitOfTheirOwn() {
        List<CompletableFuture<Void>> streams = IntStream.range(0, 1100)
                .mapToObj(i -> keepOpen("/v1/jobs/" + i % 2 + "/events"))
                .toList();
        assertThat(streams.subList(0, 1024)).noneMatch(CompletableFuture::isDone);
        assertThatThrownBy(streams.getLast()::join).hasMessageContaining("1024 streams of job events");
        assertThat(keepOpen("/v1/collections")).isNotDone();

        streams.getFirst().cancel(true);
        assertThat(keepOpen("/v1/jobs/0/events")).isNotDone();
    }

    private CompletableFuture<Void> keepOpen(String path) {
        return admission
                .filter(MockServerWebExchange.from(MockServerHttpRequest.get(path)), _ -> Mono.never())
                .toFuture();
    }

    private Thread parserOf(int bytes) {
        return parserOf(bytes, bytes);
    }

    private Thread parserOf(int declared, int bytes) {
        MockServerHttpRequest.BodyBuilder head = MockServerHttpRequest.post("/points");
        MockServerHttpRequest request = (declared < 0 ? head : head.contentLength(declared)).body(" ".repeat(bytes));
        AtomicReference<Thread> parser = new AtomicReference<>();
        admission
                .filter(
                        MockServerWebExchange.from(request),
                        admitted -> admitted.getRequest()
                                .getBody()
                                .doOnComplete(() -> parser.set(Thread.currentThread()))
                                .then())
                .block();
        return parser.get();
    }
}
