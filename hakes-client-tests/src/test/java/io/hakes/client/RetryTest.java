package io.hakes.client;

import static io.hakes.client.HakesException.BAD_ANSWER;
import static io.hakes.client.HakesException.NO_ANSWER;
import static io.hakes.client.HakesException.UNREACHABLE;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Server;
import io.hakes.client.harness.Shared;
import java.net.URI;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class RetryTest {
    private static final Point POINT = Point.of("a", 1);

    @AutoClose
    private final Relay relay = new Relay();

    private final HakesCollection stored = newCollection(1, Metric.L2);
    private final HakesCollection relayed = through(Shared.client(relay.url()).retries(3));

    @Test
    void aReadIsRepeatedAfterAnyPassingFailure() {
        relay.next(Relay::loseAnswer, Relay.answer(502, "<html>"), Relay.refuse(503, "unavailable", 0));
        assertThat(relayed.count()).isZero();
        assertThat(relay.requests()).hasSize(4);
    }

    @Test
    void whenRetriesAreSpentTheLastFailureIsThrown() {
        Relay.Step busy = Relay.refuse(429, "overloaded", 0);
        relay.next(busy, busy, busy, busy);
        assertFails(() -> relayed.upsert(POINT), "overloaded", "not now");
        assertThat(relay.requests()).hasSize(4);
    }

    @Test
    void aRetryAfterOfAnHourIsReportedAndNotWaitedFor() {
        relay.next(Relay.refuse(503, "unavailable", 3600));
        assertFails(relayed::count, "unavailable", "not now");
    }

    @Test
    void aTimeForRetriesTakesThePlaceOfTheirNumber() {
        HakesCollection patient = through(Shared.client(relay.url()).retries(0).retryFor(Duration.ofMinutes(10)));
        Relay.Step busy = Relay.refuse(429, "overloaded", 0);
        relay.next(busy, busy, Relay.refuse(503, "unavailable", 3600), Relay.answer(504, ""));
        assertThat(assertFails(() -> patient.upsert(POINT), "unavailable", "not now")
                        .isRetryable())
                .isTrue();
        assertThat(assertFails(() -> patient.upsert(POINT), BAD_ANSWER, "504").isRetryable())
                .isFalse();
        assertThat(relay.requests()).hasSize(4);
    }

    @Test
    void aWriteThatALiveGatewayMayStillHoldIsNeverRepeated() {
        relay.next(Relay::loseAnswer, Relay.answer(504, ""), Relay.answer(503, "upstream reset"), Relay::hang);
        assertFails(() -> relayed.upsert(POINT), NO_ANSWER, "may have been applied");
        assertFails(() -> relayed.upsert(POINT), BAD_ANSWER, "504");
        assertFails(() -> relayed.upsert(POINT), BAD_ANSWER, "503");
        assertFails(() -> impatient().upsert(POINT), NO_ANSWER, "within 500 ms; the change may have been applied");
        assertThat(relay.requests()).hasSize(4);
    }

    @Test
    void aWriteWhoseGatewayDiedGoesToAnother() {
        relay.next((_, _) -> relay.close());
        Iterator<String> gateways = List.of(relay.url(), Shared.URL).iterator();
        Router inTurn = new Router() {
            @Override
            public <T> Mono<T> route(Function<URI, Mono<T>> attempt) {
                return attempt.apply(URI.create(gateways.next()));
            }
        };
        through(HakesClient.builder(inTurn).apiKey(Server.API_KEY)).upsert(POINT);
        assertThat(relay.requests()).hasSize(1);
        assertThat(stored.count()).isOne();
    }

    @Test
    void aWriteThatWasSentIsNeverReportedAsUnsent() {
        relay.next((_, _) -> relay.close());
        assertFails(() -> relayed.upsert(POINT), NO_ANSWER, "may have been applied");
        assertFails(() -> relayed.upsert(POINT), UNREACHABLE, relay.url());
    }

    @Test
    void aReadIsGivenUpAtItsSecondTimeout() {
        relay.next(Relay::hang, Relay::hang);
        assertFails(impatient()::count, NO_ANSWER, "within 500 ms");
        assertThat(relay.requests()).hasSize(2);
    }

    @Test
    void callersThatFillTheCommonPoolStillGetTheirAnswers() {
        List<CompletableFuture<Long>> counts = IntStream.rangeClosed(0, ForkJoinPool.getCommonPoolParallelism())
                .mapToObj(_ -> CompletableFuture.supplyAsync(stored::count, ForkJoinPool.commonPool()))
                .toList();
        assertThat(counts).allSatisfy(count -> assertThat(count).succeedsWithin(Duration.ofSeconds(20)));
    }

    @Test
    void anAnswerOfSomeOtherServerIsCalledThat() {
        relay.next(Relay.answer(200, "<html>"), Relay.answer(200, "null"), Relay.answer(404, "{\"error\": 1}"));
        assertFails(relayed::count, BAD_ANSWER, "not one of HAKES's");
        assertFails(relayed::count, BAD_ANSWER, "not one of HAKES's");
        assertFails(relayed::count, BAD_ANSWER, "answered 404");
    }

    private HakesCollection impatient() {
        return through(Shared.client(relay.url()).timeout(Duration.ofMillis(500)));
    }

    private HakesCollection through(HakesClient.Builder client) {
        return client.build().collection(stored.name());
    }
}
