package io.hakes.bench.stress;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.load.Connection;
import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.load.Protocol.ResponseState;
import io.hakes.bench.stress.LoadResult.Outcome;
import io.hakes.bench.stress.LoadResult.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.SequencedMap;
import java.util.function.IntFunction;

/**
 * Sends numbered requests and never retries one. Each uses a free connection, or opens a new one, so a slow server does
 * not slow the sender down. The calling thread does all the work, through a selector: the sender shares the server's
 * cores, and whatever it takes from them would count as capacity that the server has lost.
 */
final class RequestSender implements AutoCloseable {
    /** This is well above what a server admits, so it is reached only if the server does not shed load. */
    private static final int MOST_UNANSWERED = 4000;

    private static final Duration TIMEOUT = Duration.ofMinutes(1);
    private static final Http HTTP = new Http();

    private final URI server;
    private final IntFunction<byte[]> requests;
    private final Selector selector;
    private final Deque<Connection> free = new ArrayDeque<>();

    /** The oldest request comes first. */
    private final SequencedMap<Connection, Request> unanswered = new LinkedHashMap<>();

    /** The responses of the current period. */
    private final List<Response> responses = new ArrayList<>();

    private final List<LoadResult> history = new ArrayList<>();
    private int nextNumber;

    private record Request(int number, long due, long sent) {}

    RequestSender(URI server, IntFunction<byte[]> requests) throws IOException {
        this.server = server;
        this.requests = requests;
        selector = Selector.open();
    }

    /** Each client sends its next request when it has a response. */
    LoadResult closedLoop(int clients, Duration length) {
        long start = System.nanoTime();
        for (long now = start; now - start < length.toNanos(); now = System.nanoTime()) {
            for (int idle = clients - unanswered.size(); idle > 0; idle--) {
                send(now);
            }
            receive();
        }
        awaitResponses();
        // The period ends at the last response, or work that was half done at the end would not count.
        return finishPeriod(start, System.nanoTime());
    }

    /** Requests go out at a steady rate, whether or not responses come. Returns when all have been answered. */
    LoadResult openLoop(double perSecond, Duration length) {
        long start = System.nanoTime();
        for (long i = 0; i < perSecond * length.toMillis() / 1000; i++) {
            long due = start + (long) (i * 1e9 / perSecond);
            // A wait for the limit shows in the rate that was offered, and in the latency.
            while (due - System.nanoTime() > 0 || unanswered.size() >= MOST_UNANSWERED) {
                receive();
            }
            send(due);
        }
        awaitResponses();
        return finishPeriod(start, start + length.toNanos());
    }

    /** Returns every request so far that had this outcome. */
    List<Response> all(Outcome outcome) {
        return history.stream().flatMap(result -> result.with(outcome)).toList();
    }

    @Override
    public void close() throws IOException {
        for (Connection connection : free) {
            connection.close();
        }
        selector.close();
    }

    private void awaitResponses() {
        while (!unanswered.isEmpty()) {
            receive();
        }
    }

    private LoadResult finishPeriod(long start, long end) {
        history.add(new LoadResult(start, end, List.copyOf(responses)));
        responses.clear();
        return history.getLast();
    }

    private void send(long due) {
        int number = nextNumber++;
        Connection connection;
        try {
            connection = free.isEmpty() ? connect() : free.pop();
        } catch (IOException e) {
            finish(new Request(number, due, System.nanoTime()), Outcome.FAILED, e.toString());
            return;
        }
        unanswered.put(connection, new Request(number, due, System.nanoTime()));
        try {
            awaitSocket(connection, connection.send(requests.apply(number)));
        } catch (IOException e) {
            drop(connection, e.toString());
        }
    }

    private Connection connect() throws IOException {
        Connection connection = new Connection(server.getPort(), HTTP);
        connection.channel().configureBlocking(false).register(selector, SelectionKey.OP_READ, connection);
        return connection;
    }

    /** A response is read only after the whole request is written, though a refusal may come earlier. */
    private void awaitSocket(Connection connection, boolean isWritten) {
        connection.channel().keyFor(selector).interestOps(isWritten ? SelectionKey.OP_READ : SelectionKey.OP_WRITE);
    }

    /** Waits up to a millisecond for responses, and fails the oldest request if it has timed out. */
    private void receive() {
        try {
            selector.select(this::advance, 1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        var oldest = unanswered.firstEntry();
        if (oldest != null && System.nanoTime() - oldest.getValue().sent() > TIMEOUT.toNanos()) {
            drop(oldest.getKey(), "no response within " + TIMEOUT.toSeconds() + " s");
        }
    }

    private void advance(SelectionKey key) {
        Connection connection = (Connection) key.attachment();
        try {
            if (!unanswered.containsKey(connection)) {
                // The server has closed an idle connection. The next request that uses it will fail.
                key.interestOps(0);
            } else if (key.isWritable()) {
                awaitSocket(connection, connection.flush());
            } else {
                read(connection);
            }
        } catch (IOException e) {
            drop(connection, e.toString());
        }
    }

    private void read(Connection connection) throws IOException {
        ResponseState state = connection.receive();
        if (state == ResponseState.INCOMPLETE) {
            return;
        }
        if (state == ResponseState.RETRY && !isShed(connection.receivedText())) {
            throw new IOException("the server answered " + connection.receivedText());
        }
        finish(
                requireNonNull(unanswered.remove(connection)),
                state == ResponseState.SUCCESS ? Outcome.SERVED : Outcome.SHED,
                "");
        free.push(connection);
    }

    private static boolean isShed(String response) {
        return response.startsWith("HTTP/1.1 429")
                && response.toLowerCase(Locale.ROOT).contains("\nretry-after:");
    }

    /** Closes a connection, and fails the request that it carries. */
    private void drop(Connection connection, String reason) {
        finish(requireNonNull(unanswered.remove(connection)), Outcome.FAILED, reason);
        try {
            connection.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void finish(Request request, Outcome outcome, String detail) {
        responses.add(
                new Response(request.number(), request.due(), request.sent(), System.nanoTime(), outcome, detail));
    }
}
