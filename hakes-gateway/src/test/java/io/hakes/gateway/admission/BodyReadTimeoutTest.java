package io.hakes.gateway.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

@Tag("long")
class BodyReadTimeoutTest {
    @Test
    void aSlowBodyGoesOnAndASilentOneEnds() {
        Flux<Integer> body =
                Flux.just(1, 2).delayElements(Duration.ofSeconds(9)).concatWith(Flux.never());
        List<Integer> received = new CopyOnWriteArrayList<>();
        assertThatThrownBy(() ->
                        BodyReadTimeout.limit(body).doOnNext(received::add).blockLast(Duration.ofMinutes(2)))
                .hasMessage("no part of the body came for 15 seconds");
        assertThat(received).containsExactly(1, 2);
    }
}
