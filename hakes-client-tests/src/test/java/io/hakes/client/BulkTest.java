package io.hakes.client;

import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static io.hakes.client.harness.Shared.points;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;

class BulkTest {
    private static final int POINTS = 10;
    private static final int BYTES = 2000;

    @AutoClose
    private final Relay relay = new Relay();

    private final HakesCollection stored = newCollection(2, Metric.L2);
    private final HakesClient client =
            Shared.client(relay.url()).batch(POINTS, BYTES).build();
    private final ReactiveHakesCollection reactive = client.reactive().collection(stored.name());

    enum Style {
        BLOCKING,
        REACTIVE
    }

    @ParameterizedTest
    @EnumSource
    void batchesAreCutByCountAndBySize(Style style) {
        List<Point> points = new ArrayList<>(points(25, 2));
        IntStream.range(0, 12)
                .forEach(i -> points.add(Point.of("long" + i, 0, 0).withDocument("\u00e9".repeat(300))));
        points.add(30, Point.of("huge", 0, 0).withDocument("x".repeat(2 * BYTES)));

        assertThat(upsertAll(style, points)).isEqualTo(points.size());
        assertThat(stored.scroll(Scroll.all().include(Include.values()))).containsExactlyElementsOf(points);
        assertThat(relay.requests()).hasSizeLessThan(15).allSatisfy(request -> {
            int count = request.json().get("points").size();
            assertThat(count).isBetween(1, request.body().length > BYTES ? 1 : POINTS);
            assertThat(request.json().at("/points/0/vector").isString()).isTrue();
        });
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedBatchIsSentAgainBeforeAnyLaterOne(Style style) {
        relay.next(Relay::forward, Relay.refuse(429, "overloaded", 0), Relay.refuse(503, "unavailable", 0));
        List<Point> versions = IntStream.range(0, 40)
                .mapToObj(i -> Point.of("a", i, 0).with("n", (long) i))
                .toList();

        upsertAll(style, versions);
        assertThat(relay.requests())
                .map(request -> request.json().at("/points/0/metadata/n").asInt())
                .isSorted();
        assertThat(relay.requests().get(3).body())
                .isEqualTo(relay.requests().get(1).body());
        assertThat(stored.get(List.of("a"))).containsExactly(versions.getLast());
    }

    @ParameterizedTest
    @EnumSource
    void aFailureEndsItAndSaysHowMuchWasWritten(Style style) {
        List<Point> points = new ArrayList<>(points(50, 2));
        points.set(25, Point.of("bad", 1));
        HakesException failure = assertFails(() -> upsertAll(style, points), "invalid_request", "id 'bad'");
        assertThat(stored.count()).isBetween(16L, 25L);
        assertThat(failure.detail()).endsWith("the " + stored.count() + " points before this batch were written");
    }

    @ParameterizedTest
    @EnumSource
    void noPointsMakeNoRequest(Style style) {
        assertThat(upsertAll(style, List.of())).isZero();
        assertThat(relay.requests()).isEmpty();
    }

    @Test
    void theSourceIsHeldBackWhileRetryAfterIsWaitedOut() {
        AtomicInteger taken = new AtomicInteger();
        AtomicInteger takenAtRetry = new AtomicInteger();
        relay.next(Relay.refuse(429, "overloaded", 1), (exchange, body) -> {
            takenAtRetry.set(taken.get());
            Relay.forward(exchange, body);
        });
        reactive.upsertAll(Flux.fromIterable(points(200, 2)).doOnNext(_ -> taken.incrementAndGet()))
                .block();

        assertThat(takenAtRetry.get()).isBetween(1, 3 * POINTS + 2);
        assertThat(Duration.ofNanos(relay.requests().get(1).nanos()
                        - relay.requests().get(0).nanos()))
                .isGreaterThanOrEqualTo(Duration.ofSeconds(1));
        assertThat(stored.count()).isEqualTo(200);
    }

    @Test
    void aFeedThatFallsSilentStillHasItsPointsWritten() {
        Disposable feed = reactive.upsertAll(Flux.just(Point.of("a", 0, 0)).concatWith(Flux.never()))
                .subscribe();
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(stored.count()).isOne());
        feed.dispose();
    }

    @Test
    void anErrorOfTheSourceWaitsForTheBatchOnItsWay() {
        Flux<Point> source =
                Flux.fromIterable(points(POINTS + 1, 2)).concatWith(Flux.error(new IllegalStateException("torn")));
        assertThatIllegalStateException()
                .isThrownBy(reactive.upsertAll(source)::block)
                .withMessage("torn");
        assertThat(stored.count()).isEqualTo(POINTS);
    }

    private long upsertAll(Style style, List<Point> points) {
        return style == Style.BLOCKING
                ? client.collection(stored.name()).upsertAll(points)
                : reactive.upsertAll(Flux.fromIterable(points)).block();
    }
}
