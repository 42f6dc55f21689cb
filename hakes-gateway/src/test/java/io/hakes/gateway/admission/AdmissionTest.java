package io.hakes.gateway.admission;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.gateway.route.Limits;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.web.server.MockServerWebExchange;

class AdmissionTest {
    @AutoClose
    private final Admission admission = new Admission(new Binder().bindOrCreate("hakes.limits", Limits.class));

    @Test
    void onlyATinyBodyIsParsedOnTheThreadThatReadIt() {
        assertThat(parserOf(10 << 10)).isSameAs(Thread.currentThread());
        assertThat(parserOf((10 << 10) + 1).getName()).startsWith("hakes-parse");
        assertThat(parserOf(64 << 10).getName()).startsWith("hakes-parse");
        assertThat(parserOf((64 << 10) + 1).getName()).startsWith("boundedElastic");
    }

    private Thread parserOf(int bytes) {
        MockServerHttpRequest request =
                MockServerHttpRequest.post("/points").contentLength(bytes).body(" ".repeat(bytes));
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
