package io.hakes.bench.stress;

import io.hakes.bench.stress.LoadResult.Outcome;
import io.hakes.bench.stress.LoadResult.Response;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;

/**
 * Sends numbered requests and never retries one. Each uses a free connection, or opens a new one, so a slow server does
 * not slow the sender down.
 */
final class RequestSender implements AutoCloseable {
    /** This is well above what a server admits, so it is reached only if the server does not shed load. */
    private static final int MOST_UNANSWERED = 4000;

    private final URI server;
    private final IntFunction<byte[]> requests;
    private final Deque<BlockingConnection> free = new ConcurrentLinkedDeque<>();
    private final AtomicInteger numbers = new AtomicInteger();
    private final List<LoadResult> history = new ArrayList<>();

    RequestSender(URI server, IntFunction<byte[]> requests) {
        this.server = server;
        this.requests = requests;
    }

    /** Each client sends its next request when it has a response. */
    LoadResult closedLoop(int clients, Duration length) {
        Queue<Response> responses = new ConcurrentLinkedQueue<>();
        long start = System.nanoTime();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 0; i < clients; i++) {
                threads.execute(() -> {
                    for (long now = start; now - start < length.toNanos(); now = System.nanoTime()) {
                        responses.add(call(now));
                    }
                });
            }
        }
        // The period ends at the last response, or work that was half done at the end would not count.
        return finishPeriod(start, Duration.ofNanos(System.nanoTime() - start), responses);
    }

    /** Requests go out at a steady rate, whether or not responses come. Returns when all have been answered. */
    LoadResult openLoop(double perSecond, Duration length) {
        Queue<Response> responses = new ConcurrentLinkedQueue<>();
        Semaphore unanswered = new Semaphore(MOST_UNANSWERED);
        long start = System.nanoTime();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (long i = 0; i < perSecond * length.toMillis() / 1000; i++) {
                long due = start + (long) (i * 1e9 / perSecond);
                while (due - System.nanoTime() > 0) {
                    LockSupport.parkNanos(due - System.nanoTime());
                }
                // A wait here shows in the rate that was offered, and in the latency.
                unanswered.acquireUninterruptibly();
                threads.execute(() -> {
                    responses.add(call(due));
                    unanswered.release();
                });
            }
        }
        return finishPeriod(start, length, responses);
    }

    /** Returns every request so far that had this outcome. */
    List<Response> all(Outcome outcome) {
        return history.stream().flatMap(result -> result.with(outcome)).toList();
    }

    @Override
    public void close() throws IOException {
        for (BlockingConnection connection : free) {
            connection.close();
        }
    }

    private LoadResult finishPeriod(long start, Duration length, Queue<Response> responses) {
        history.add(new LoadResult(start, start + length.toNanos(), List.copyOf(responses)));
        return history.getLast();
    }

    private Response call(long due) {
        int number = numbers.getAndIncrement();
        byte[] request = requests.apply(number);
        long sent = System.nanoTime();
        try {
            BlockingConnection connection =
                    free.poll() instanceof BlockingConnection idle ? idle : new BlockingConnection(server);
            sent = System.nanoTime();
            BlockingConnection.Reply reply = exchange(connection, request);
            Outcome outcome = switch (reply.status()) {
                case 200 -> Outcome.SERVED;
                case 429 -> reply.hasRetryAfter() ? Outcome.SHED : Outcome.FAILED;
                default -> Outcome.FAILED;
            };
            String detail = outcome == Outcome.FAILED ? reply.status() + " " + reply.body() : "";
            return new Response(number, due, sent, System.nanoTime(), outcome, detail);
        } catch (IOException e) {
            return new Response(number, due, sent, System.nanoTime(), Outcome.FAILED, e.toString());
        }
    }

    private BlockingConnection.Reply exchange(BlockingConnection connection, byte[] request) throws IOException {
        try {
            BlockingConnection.Reply reply = connection.call(request);
            free.push(connection);
            return reply;
        } catch (IOException e) {
            connection.close();
            throw e;
        }
    }
}
