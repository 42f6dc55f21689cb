package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.history.Event;
import io.hakes.bench.faults.history.History;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Client threads that each repeat an action, with random pauses. One thread starts and stops them. */
final class ClientPool {
    private final int size;
    private final long meanPause;
    private final IntConsumer action;
    private final History history;
    private List<Thread> threads = List.of();
    private CountDownLatch stopped = new CountDownLatch(0);

    /** While responses are quick, the action runs about {@code rate} times a second. It gets its client's number. */
    ClientPool(int size, int rate, IntConsumer action, History history) {
        this.size = size;
        meanPause = Duration.ofSeconds(size).dividedBy(rate).toNanos();
        this.action = action;
        this.history = history;
    }

    void start() {
        CountDownLatch stop = new CountDownLatch(1);
        stopped = stop;
        threads = IntStream.range(0, size)
                .mapToObj(member -> Thread.startVirtualThread(() -> work(member, stop)))
                .toList();
    }

    /** Stops the clients, and waits for the actions that are still running. */
    void stop() throws IOException {
        stopped.countDown();
        Await.until("every request is answered", () -> threads.stream().noneMatch(Thread::isAlive));
    }

    private void work(int member, CountDownLatch stop) {
        try {
            while (!stop.await(ThreadLocalRandom.current().nextLong(2 * meanPause), TimeUnit.NANOSECONDS)) {
                action.accept(member);
            }
        } catch (InterruptedException | RuntimeException e) {
            history.add(new Event.Unexpected("a client failed: " + e));
        }
    }
}
