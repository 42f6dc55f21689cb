package io.hakes.core.error;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.ConnectException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

class HakesExceptionTest {

    @Test
    void aNetworkErrorIsDescribedWithoutItsSystemCall() {
        var refused = new ConnectException("finishConnect(..) failed with error(-111): Connection refused");
        assertThat(HakesException.describe(refused)).isEqualTo("Connection refused");
    }

    @Test
    void shardsThatFailAtOnceAreTakenForTheFirstOfThem() {
        Sinks.One<String> answers = Sinks.one();
        Sinks.One<String> stale = Sinks.one();
        Sinks.One<String> away = Sinks.one();
        CompletableFuture<String> search = Flux.just(answers, stale, away)
                .flatMap(Sinks.One::asMono)
                .doOnNext(_ -> {
                    stale.tryEmitError(ErrorCode.STALE.because("rebuilt"));
                    away.tryEmitError(ErrorCode.UNAVAILABLE.because("away"));
                })
                .last()
                .toFuture();
        answers.tryEmitValue("hits");

        Throwable bundle = search.exceptionNow();
        assertThat(bundle).isNotInstanceOf(HakesException.class).matches(ErrorCode.STALE::matches);
        assertThat(HakesException.describe(catchThrowable(search::join))).isEqualTo("rebuilt");
    }
}
