package io.hakes.core.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.worker.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Scheduler;

class CommandBatcherTest {
    private final List<Command> sent = new ArrayList<>();
    private final ManualTimers timers = new ManualTimers();
    private final CommandBatcher<String, Integer, Integer> batcher =
            new CommandBatcher<>((_, requests) -> Mono.create(sink -> sent.add(new Command(requests, sink))), timers);

    private record Command(List<Integer> requests, MonoSink<List<Integer>> sink) {
        void answer() {
            sink.success(requests.stream().map(request -> -request).toList());
        }
    }

    /** Its timers fire only when a test runs them, whether or not they have been cancelled. */
    private static final class ManualTimers implements Scheduler {
        final List<Runnable> tasks = new ArrayList<>();

        @Override
        public Disposable schedule(Runnable task) {
            tasks.add(task);
            return () -> {};
        }

        @Override
        public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
            return schedule(task);
        }

        @Override
        public Worker createWorker() {
            throw new UnsupportedOperationException();
        }
    }

    @Test
    void aLoneRequestIsSentAtOnceWhateverOtherKeysAreDoing() {
        CompletableFuture<Integer> first = submit("a", 1);
        CompletableFuture<Integer> other = submit("b", 2);
        sent.getFirst().answer();
        CompletableFuture<Integer> later = submit("a", 3);

        assertThat(commands()).containsExactly(List.of(1), List.of(2), List.of(3));
        assertThat(first).isCompletedWithValue(-1);
        assertThat(List.of(other, later)).noneMatch(CompletableFuture::isDone);
        assertThat(timers.tasks).isEmpty();
    }

    @Test
    void requestsThatArriveDuringACommandShareTheNextAndNotThatOne() {
        List<CompletableFuture<Integer>> replies = submitAll(3);
        assertThat(commands()).containsExactly(List.of(1));

        sent.getFirst().answer();
        assertThat(commands()).containsExactly(List.of(1), List.of(2, 3));
        assertThat(replies.get(1)).isNotDone();

        sent.getLast().answer();
        assertThat(replies).map(reply -> reply.getNow(0)).containsExactly(-1, -2, -3);
    }

    @Test
    void aCommandThatFailsDoesNotFailThoseBehindItNorDoesACallerThatLeaves() {
        List<CompletableFuture<Integer>> replies = submitAll(3);
        replies.get(1).cancel(false);

        sent.getFirst().sink().error(new IllegalStateException());
        sent.getLast().answer();

        assertThat(replies.getFirst()).isCompletedExceptionally();
        assertThat(replies.getLast()).isCompletedWithValue(-3);
    }

    @Test
    void aCommandThatIsNotAnsweredHoldsTheNextOnlyUntilItsTimerAndNothingIsSentTwice() {
        List<CompletableFuture<Integer>> replies = submitAll(2);

        timers.tasks.getFirst().run();
        sent.getLast().answer();
        assertThat(replies.getLast()).isCompletedWithValue(-2);

        sent.getFirst().answer();
        timers.tasks.getFirst().run();
        assertThat(commands()).containsExactly(List.of(1), List.of(2));
    }

    @Test
    void aFullBatchDoesNotWait() {
        List<CompletableFuture<Integer>> replies = submitAll(CommandBatcher.MAX_REQUESTS + 2);

        assertThat(commands()).map(List::size).containsExactly(1, CommandBatcher.MAX_REQUESTS);
        assertThat(replies).noneMatch(CompletableFuture::isDone);
    }

    private List<List<Integer>> commands() {
        return sent.stream().map(Command::requests).toList();
    }

    private List<CompletableFuture<Integer>> submitAll(int count) {
        return IntStream.rangeClosed(1, count).mapToObj(i -> submit("a", i)).toList();
    }

    private CompletableFuture<Integer> submit(String key, int request) {
        return batcher.submit(key, request).toFuture();
    }
}
