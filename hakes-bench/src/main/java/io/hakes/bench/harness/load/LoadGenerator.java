package io.hakes.bench.harness.load;

import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Sends requests that were encoded beforehand, over many connections, from the calling thread alone. It does not parse
 * the responses, because a full client would compete with the server for cores and caches. The connections stay open
 * from one run to the next.
 */
public final class LoadGenerator implements AutoCloseable {
    private static final Duration RESPONSE_TIMEOUT = Duration.ofMinutes(2);

    private final int port;
    private final Protocol protocol;
    private final int connections;
    private final Selector selector = Selector.open();
    private final Deque<Client> idle = new ArrayDeque<>();

    /** A connection, and the time from which the latency of its present request is counted. */
    private final class Client {
        final Connection connection = new Connection(port, protocol);
        final SelectionKey key;
        long startNanos;

        Client() throws IOException {
            key = connection.channel().configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }

        void awaitResponseIf(boolean sent) {
            key.interestOps(sent ? SelectionKey.OP_READ : SelectionKey.OP_WRITE);
        }
    }

    public LoadGenerator(int port, Protocol protocol, int connections) throws IOException {
        this.port = port;
        this.protocol = protocol;
        this.connections = connections;
    }

    /** Opens the connections that are missing, such as those that the server has closed since the last run. */
    public void connect() throws IOException {
        for (Client client : idle.toArray(Client[]::new)) {
            if (client.connection.isClosedByServer()) {
                client.connection.close();
                idle.remove(client);
            }
        }
        while (idle.size() < connections) {
            Client client = new Client();
            client.key.attach(client);
            idle.add(client);
        }
    }

    /** Each connection sends a request as soon as it has a response, until the time is up or the requests run out. */
    public Latencies closedLoop(Iterator<byte[]> requests, Duration limit) throws IOException {
        connect();
        Latencies latencies = new Latencies();
        long deadline = System.nanoTime() + limit.toNanos();
        while (requests.hasNext() && System.nanoTime() - deadline < 0) {
            if (idle.isEmpty()) {
                poll(latencies);
            } else {
                send(requests.next(), System.nanoTime());
            }
        }
        return drain(latencies);
    }

    /**
     * Sends requests at even intervals, however slow the answers are. A latency counts from the time at which its
     * request was due, so that a stall is charged to every request that it delays.
     */
    public Latencies openLoop(Iterator<byte[]> requests, double perSecond, BooleanSupplier finished)
            throws IOException {
        connect();
        Latencies latencies = new Latencies();
        long interval = (long) (1e9 / perSecond);
        long first = System.nanoTime();
        Thread timer = Thread.ofPlatform().daemon().name("load-timer").start(() -> wakeSelector(first, interval));
        try {
            long due = first;
            long end = Long.MAX_VALUE;
            // Requests that were due before the end are still sent, or the worst latencies would be lost.
            while (due - first < end) {
                long now = System.nanoTime();
                if (end == Long.MAX_VALUE && finished.getAsBoolean()) {
                    end = now - first;
                } else if (idle.isEmpty() || due - now > 0) {
                    poll(latencies);
                } else {
                    send(requests.next(), due);
                    due += interval;
                }
            }
        } finally {
            timer.interrupt();
        }
        return drain(latencies);
    }

    @Override
    public void close() throws IOException {
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }

    /** A selector's own timeout is in whole milliseconds, which is more than the latencies being measured. */
    private void wakeSelector(long first, long interval) {
        while (!Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(interval - (System.nanoTime() - first) % interval);
            selector.wakeup();
        }
    }

    private void send(byte[] request, long startNanos) throws IOException {
        Client client = idle.removeFirst();
        client.startNanos = startNanos;
        client.awaitResponseIf(client.connection.send(request));
    }

    private Latencies drain(Latencies latencies) throws IOException {
        while (idle.size() < connections) {
            poll(latencies);
        }
        return latencies;
    }

    private void poll(Latencies latencies) throws IOException {
        if (selector.select(RESPONSE_TIMEOUT.toMillis()) == 0) {
            for (SelectionKey key : selector.keys()) {
                if (key.attachment() instanceof Client client && !idle.contains(client)) {
                    requireInTime(client);
                }
            }
        }
        for (SelectionKey key : selector.selectedKeys()) {
            advance((Client) key.attachment(), latencies);
        }
        selector.selectedKeys().clear();
    }

    private void advance(Client client, Latencies latencies) throws IOException {
        if (client.key.isWritable()) {
            client.awaitResponseIf(client.connection.flush());
            return;
        }
        switch (client.connection.receive()) {
            case INCOMPLETE -> {}
            case SUCCESS -> {
                latencies.record(System.nanoTime() - client.startNanos);
                idle.addLast(client);
            }
            case RETRY -> {
                latencies.recordRetry();
                requireInTime(client);
                client.awaitResponseIf(client.connection.sendAgain());
            }
        }
    }

    private static void requireInTime(Client client) throws IOException {
        if (System.nanoTime() - client.startNanos >= RESPONSE_TIMEOUT.toNanos()) {
            throw new IOException("a request has not succeeded after " + RESPONSE_TIMEOUT.toSeconds() + " seconds. "
                    + client.connection.receivedText());
        }
    }
}
