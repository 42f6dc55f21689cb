package io.hakes.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.DefaultEventLoop;
import io.netty.util.concurrent.ScheduledFuture;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Sinks;

class ResponseBatcherTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Loop loop = new Loop();
    private final ResponseBatcher batcher = new ResponseBatcher(loop);

    /** An event loop whose timers can be kept from ever firing. */
    private static final class Loop extends DefaultEventLoop {
        volatile boolean timersStopped;

        @Override
        public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
            return timersStopped ? super.schedule(task, 1, TimeUnit.DAYS) : super.schedule(task, delay, unit);
        }
    }

    /** A search under way. {@code delivered} says whether its answer came on the loop. */
    private record Search(Sinks.One<String> answer, CompletableFuture<Boolean> delivered) {
        void finish() {
            answer.tryEmitValue("hits").orThrow();
        }
    }

    @AfterEach
    void stopLoop() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
    }

    @Test
    void aLoneAnswerWaitsForNoTimer() {
        loop.timersStopped = true;
        Search search = start(1).getFirst();
        search.finish();
        assertThat(search.delivered()).succeedsWithin(PATIENCE).isEqualTo(true);
    }

    @Test
    void answersInACrowdLeaveTogether() {
        loop.timersStopped = true;
        List<Search> searches = start(9);
        searches.get(0).finish();
        searches.get(1).finish();
        awaitLoop();
        assertThat(searches).noneMatch(search -> search.delivered().isDone());

        searches.get(2).finish();
        awaitLoop();
        assertThat(searches.subList(0, 3)).allMatch(search -> search.delivered().getNow(false));
    }

    @Test
    void slowSearchesDoNotHoldUpAQuickOne() {
        for (Search quick : start(30).subList(0, 3)) {
            quick.finish();
            assertThat(quick.delivered()).succeedsWithin(PATIENCE).isEqualTo(true);
        }
    }

    @Test
    void searchesThatFailedOrWereCancelledAreNotWaitedFor() {
        loop.timersStopped = true;
        List<Search> searches = start(11);
        searches.subList(1, 6).forEach(search -> search.delivered().cancel(true));
        for (Search failing : searches.subList(6, 11)) {
            failing.answer().tryEmitError(new IllegalStateException()).orThrow();
            assertThat(failing.delivered()).isCompletedExceptionally();
        }
        searches.getFirst().finish();
        assertThat(searches.getFirst().delivered()).succeedsWithin(PATIENCE).isEqualTo(true);
    }

    private List<Search> start(int count) {
        List<Search> searches = new ArrayList<>();
        loop.submit(() -> {
                    while (searches.size() < count) {
                        Sinks.One<String> answer = Sinks.one();
                        searches.add(new Search(
                                answer,
                                batcher.deliver(answer.asMono())
                                        .map(_ -> loop.inEventLoop())
                                        .toFuture()));
                    }
                })
                .syncUninterruptibly();
        return searches;
    }

    private void awaitLoop() {
        loop.submit(() -> {}).syncUninterruptibly();
    }
}
