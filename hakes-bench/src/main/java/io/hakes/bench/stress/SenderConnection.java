package io.hakes.bench.stress;

import io.hakes.bench.harness.load.Lines;
import io.hakes.bench.stress.LoadResult.Outcome;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/**
 * One non-blocking HTTP connection of a {@link RequestSender}, with at most one request in flight. Unlike the harness's
 * load generator, it reports every status to the caller and never retries.
 */
final class SenderConnection implements AutoCloseable {
    private static final String LENGTH = "content-length:";

    private final SocketChannel channel;
    private final SelectionKey key;
    private ByteBuffer request = ByteBuffer.allocate(0);
    private ByteBuffer received = ByteBuffer.allocate(1 << 12);

    /** A response. {@code detail} is the status and the body of a failure, and is otherwise empty. */
    record Reply(Outcome outcome, String detail) {}

    /** Connects, and registers with the selector. The key's attachment is this connection. */
    SenderConnection(URI server, Selector selector) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(server.getHost(), server.getPort()));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        key = channel.register(selector, SelectionKey.OP_READ, this);
    }

    void send(byte[] bytes) throws IOException {
        request = ByteBuffer.wrap(bytes);
        received.clear();
        flush();
    }

    /** Writes and reads what the socket allows. Returns the response once all of it is here and the request is sent. */
    @Nullable
    Reply advance() throws IOException {
        if (request.hasRemaining()) {
            flush();
        }
        if (!received.hasRemaining()) {
            received = ByteBuffer.allocate(2 * received.capacity()).put(received.flip());
        }
        if (channel.read(received) < 0) {
            throw new EOFException("the server closed the connection");
        }
        return request.hasRemaining() ? null : parse(received.duplicate().flip());
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private void flush() throws IOException {
        channel.write(request);
        key.interestOps(request.hasRemaining() ? SelectionKey.OP_READ | SelectionKey.OP_WRITE : SelectionKey.OP_READ);
    }

    private static @Nullable Reply parse(ByteBuffer bytes) {
        int length = 0;
        boolean hasRetryAfter = false;
        for (int from = 0, to; (to = Lines.next(bytes, from)) >= 0; from = to) {
            if (to - from <= "\r\n".length()) {
                if (bytes.limit() < to + length) {
                    return null;
                }
                int status = Lines.number(bytes, "HTTP/1.1 ".length(), 10);
                if (status == 200) {
                    return new Reply(Outcome.SERVED, "");
                }
                return status == 429 && hasRetryAfter
                        ? new Reply(Outcome.SHED, "")
                        : new Reply(Outcome.FAILED, status + " " + Lines.text(bytes, to, to + length));
            }
            if (Lines.startsWithIgnoringCase(bytes, from, LENGTH)) {
                length = Lines.number(bytes, from + LENGTH.length(), 10);
            }
            hasRetryAfter |= Lines.startsWithIgnoringCase(bytes, from, "retry-after:");
        }
        return null;
    }
}
