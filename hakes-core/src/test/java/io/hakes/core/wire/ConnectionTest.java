package io.hakes.core.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.embedded.EmbeddedChannel;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.netty.DisposableServer;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

/** Both ends of the wire, over a real socket. The worker echoes a lookup's first id, or does what that id says. */
class ConnectionTest {
    private static final StreamId SHARD = new StreamId(Role.REFINE, 2, 0);
    private static final CallTarget TARGET = new CallTarget("id", SHARD, 0, 0);
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final LoopResources loops = LoopResources.create("wire-test", 1, true);
    private final EventLoopGroup loop = loops.onClient(LoopResources.DEFAULT_NATIVE);
    private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
    private final Sinks.One<Long> slowAnswer = Sinks.one();
    private final Set<String> started = ConcurrentHashMap.newKeySet();
    private final Set<String> cancelled = ConcurrentHashMap.newKeySet();
    private final AtomicInteger connections = new AtomicInteger();
    private final StageServer worker = new StageServer(new ScriptedWorker(), CallTracing.OFF, meters);
    private final StageClient client = new StageClient(HttpClient.newConnection(), loop, CallTracing.OFF);

    private volatile int refusal;
    private final DisposableServer server = HttpServer.create()
            .host("127.0.0.1")
            .handle((_, response) -> {
                connections.incrementAndGet();
                return refusal == 0
                        ? worker.accept(response)
                        : response.status(refusal).send();
            })
            .bindNow();
    private final String address = "http://127.0.0.1:" + server.port();

    private final class ScriptedWorker implements StageTransport {
        @Override
        @SuppressWarnings("unchecked")
        public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
            String order = ((FilterCall.Lookup) call).ids().getFirst();
            started.add(order);
            Mono<Long> answer = switch (order) {
                case "slow" -> slowAnswer.asMono();
                case "never" -> Mono.never();
                case "fail" -> Mono.error(ErrorCode.STALE.because("as ordered"));
                case "background" ->
                    Mono.deferContextual(context -> Mono.just(BackgroundPriority.isMarked(context) ? 1L : 0L));
                default -> Mono.just(Long.valueOf(order));
            };
            // The answer is as large as the call.
            long[] padding = new long[((FilterCall.Lookup) call).ids().getLast().length()];
            return (Mono<R>) answer.doOnCancel(() -> cancelled.add(order))
                    .map(number ->
                            new FilterCall.Located(number, new FilterCall.Rows(padding, new int[0]), new long[0]));
        }
    }

    @AfterEach
    void stop() {
        server.disposeNow();
        loops.disposeLater(Duration.ZERO, PATIENCE).block();
    }

    @Test
    void concurrentCallsShareMessagesOnOneConnectionAndEachGetsItsOwnAnswer() {
        List<CompletableFuture<Long>> answers =
                together(IntStream.range(0, 200).mapToObj(i -> call("" + i)).toList());

        assertThat(answers.stream().map(ConnectionTest::join))
                .containsExactlyElementsOf(LongStream.range(0, 200).boxed().toList());
        assertThat(call("7").block(PATIENCE)).isEqualTo(7);
        assertThat(connections).hasValue(1);
        DistributionSummary messages = meters.get("hakes.stage.message.calls").summary();
        await().until(() -> messages.totalAmount() == 201);
        assertThat(messages.count()).isEqualTo(2);
    }

    @Test
    void aSlowOrFailingCallNeitherHoldsUpNorFailsThoseThatTravelWithIt() {
        List<CompletableFuture<Long>> answers = together(List.of(call("slow"), call("fail"), call("3")));

        assertThat(join(answers.get(2))).isEqualTo(3);
        assertThatThrownBy(() -> join(answers.get(1))).hasMessage("as ordered").matches(ErrorCode.STALE::matches);
        assertThat(call("4").block(PATIENCE)).isEqualTo(4);
        assertThat(answers.getFirst()).isNotDone();
        slowAnswer.tryEmitValue(5L);
        assertThat(join(answers.getFirst())).isEqualTo(5);
    }

    @Test
    void aSmallCallOvertakesAHugeOneThatWasSentBeforeIt() {
        List<Long> order = new CopyOnWriteArrayList<>();
        int length = 40 * WireFrame.MAX_PAYLOAD;
        Mono<Long> huge = client.call(address, TARGET, new FilterCall.Lookup(List.of("1", "x".repeat(length))))
                .doOnNext(answer -> assertThat(answer.rows().keys()).hasSize(length))
                .map(FilterCall.Located::sequence);

        together(List.of(huge.doOnNext(order::add), call("2").doOnNext(order::add)))
                .forEach(ConnectionTest::join);

        assertThat(order).containsExactly(2L, 1L);
    }

    @Test
    void theWorkerStopsACallThatIsCancelled() {
        CompletableFuture<Long> answer = call("never").toFuture();
        await().until(() -> started.contains("never"));

        answer.cancel(true);

        await().until(() -> cancelled.contains("never"));
        assertThat(call("1").block(PATIENCE)).isEqualTo(1);
    }

    @Test
    void theWorkerStopsTheCallsOfAGatewayThatHasGone() {
        CompletableFuture<Long> _ = call("never").toFuture();
        await().until(() -> started.contains("never"));

        loops.disposeLater(Duration.ZERO, PATIENCE).block();

        await().until(() -> cancelled.contains("never"));
    }

    @Test
    void theBackgroundMarkReachesTheWorker() {
        assertThat(BackgroundPriority.mark(call("background")).block(PATIENCE)).isEqualTo(1);
        assertThat(call("background").block(PATIENCE)).isEqualTo(0);
    }

    @Test
    void aWorkerThatLeavesAnswersTheCallsUnderWayAndRefusesNewOnes() {
        CompletableFuture<Long> underWay = call("slow").toFuture();
        await().until(() -> started.contains("slow"));

        worker.leave();

        assertThatThrownBy(() -> call("1").block(PATIENCE))
                .matches(ErrorCode.UNAVAILABLE::matches)
                .hasMessageContaining("shutting down");
        slowAnswer.tryEmitValue(5L);
        assertThat(join(underWay)).isEqualTo(5);
    }

    @Test
    void aLargeCallThatIsCancelledAsItArrivesDoesNotKeepALeavingWorkerWaiting() {
        byte[] request = WireFormat.encodeRequest(
                new WireFormat.Request(TARGET, new FilterCall.Lookup(List.of("never")), false, List.of()));
        ByteBuf message = Unpooled.buffer();
        new WireFrame(WireFrame.Kind.PART, 1, request, 0, 5).write(message);
        WireFrame.of(1, request, 5).write(message);
        WireFrame.cancel(1).write(message);
        EmbeddedChannel channel = new EmbeddedChannel();
        GatewayConnection connection = new GatewayConnection(channel, _ -> Mono.never());

        connection.receive(message);
        connection.drain();
        channel.runPendingTasks();

        assertThat(channel.isOpen()).isFalse();
    }

    @Test
    void aConnectionThatStaysSilentIsReplacedWithoutFailingItsOtherCalls() {
        CompletableFuture<Long> patient = call("slow").toFuture();
        assertThatThrownBy(() -> call("never").block(Duration.ofMillis(2500))).hasMessageContaining("Timeout");
        await().until(() -> cancelled.contains("never"));

        assertThat(call("1").block(PATIENCE)).isEqualTo(1);
        assertThat(connections).hasValue(2);
        slowAnswer.tryEmitValue(5L);
        assertThat(join(patient)).isEqualTo(5);
    }

    @ParameterizedTest
    @CsvSource({"404, another wire version", "401, HAKES_CLUSTER_KEY", "403, HAKES_CLUSTER_KEY"})
    void aRefusedConnectionIsExplainedAndTriedAgainByTheNextCall(int status, String cause) {
        refusal = status;
        assertThatThrownBy(() -> call("1").block(PATIENCE))
                .matches(ErrorCode.UNAVAILABLE::matches)
                .hasMessageContainingAll("refine shard 2 at " + address, cause);

        refusal = 0;
        assertThat(call("1").block(PATIENCE)).isEqualTo(1);
    }

    @Test
    void aPeerWithoutOurRoutesIsSaidToSpeakAnotherWireVersion() {
        refusal = 404;
        CheckpointClient peers = new CheckpointClient(WebClient.builder()
                .clientConnector(new ReactorClientHttpConnector(HttpClient.newConnection()))
                .build());

        assertThatThrownBy(() -> peers.files(address, "id", SHARD)).hasMessageContaining("another wire version");
    }

    private Mono<Long> call(String order) {
        return client.call(address, TARGET, new FilterCall.Lookup(List.of(order)))
                .map(FilterCall.Located::sequence);
    }

    /** Starts the calls in one turn of the event loop, as requests that arrive together do. */
    private List<CompletableFuture<Long>> together(List<Mono<Long>> calls) {
        EventLoop only = loop.next();
        return only.submit(() -> calls.stream().map(Mono::toFuture).toList())
                .syncUninterruptibly()
                .getNow();
    }

    private static long join(CompletableFuture<Long> answer) {
        return Mono.fromFuture(answer).block(PATIENCE);
    }
}
