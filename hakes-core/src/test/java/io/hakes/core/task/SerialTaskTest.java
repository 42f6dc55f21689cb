package io.hakes.core.task;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SerialTaskTest {
    /** Stands in for a pool, so that the test decides when a task runs. */
    private final Deque<Runnable> queue = new ArrayDeque<>();

    private final AtomicInteger runs = new AtomicInteger();
    private SerialTask task;

    @Test
    void wakeUpsBeforeARunShareItAndOneDuringItCausesAnother() {
        task = new SerialTask(queue::add, () -> {
            if (runs.incrementAndGet() == 1) {
                task.wake();
                assertThat(queue).isEmpty();
            }
        });
        task.wake();
        task.wake();
        assertThat(queue).hasSize(1);
        drain();
        assertThat(runs).hasValue(2);
        assertThat(task.isIdle()).isTrue();
    }

    @Test
    void itOutlivesAnError() {
        task = new SerialTask(queue::add, () -> {
            runs.incrementAndGet();
            throw new StackOverflowError("planted");
        });
        for (int i = 0; i < 2; i++) {
            task.wake();
            drain();
        }
        assertThat(runs).hasValue(2);
    }

    @Test
    void aRunThatWasQueuedBeforeItWasClosedDoesNothing() {
        task = new SerialTask(queue::add, runs::incrementAndGet);
        task.wake();
        task.close();
        drain();
        assertThat(runs).hasValue(0);
    }

    private void drain() {
        while (!queue.isEmpty()) {
            queue.poll().run();
        }
    }
}
