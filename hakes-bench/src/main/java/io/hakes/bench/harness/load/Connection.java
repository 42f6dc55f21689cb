package io.hakes.bench.harness.load;

import io.hakes.bench.harness.load.Protocol.ResponseState;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** A connection to a server on loopback, with at most one request in flight. One thread uses it. */
public final class Connection implements AutoCloseable {
    private final SocketChannel channel;
    private final Protocol protocol;
    private ByteBuffer request = ByteBuffer.allocate(0);
    private ByteBuffer received = ByteBuffer.allocateDirect(1 << 14);

    /** Connects and runs the handshake. The connection is blocking until a selector takes its channel. */
    public Connection(int port, Protocol protocol) throws IOException {
        this.protocol = protocol;
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        try {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            protocol.handshake(this);
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    /** Sends a request and waits for its response, whose bytes are valid until the next call. */
    public ByteBuffer call(byte[] bytes) throws IOException {
        send(bytes);
        ResponseState answer;
        do {
            answer = receive();
        } while (answer == ResponseState.INCOMPLETE);
        if (answer == ResponseState.RETRY) {
            throw new IOException("the server refused: " + receivedText());
        }
        return received.duplicate().flip();
    }

    public SocketChannel channel() {
        return channel;
    }

    /** Starts a request. Like {@link #flush}, it returns whether the socket has taken all of it. */
    public boolean send(byte[] bytes) throws IOException {
        request = ByteBuffer.wrap(bytes);
        received.clear();
        return flush();
    }

    boolean sendAgain() throws IOException {
        return send(request.array());
    }

    public boolean flush() throws IOException {
        channel.write(request);
        return !request.hasRemaining();
    }

    /** Reads what has arrived, and has the protocol examine the response so far. */
    public ResponseState receive() throws IOException {
        if (!received.hasRemaining()) {
            received = ByteBuffer.allocateDirect(2 * received.capacity()).put(received.flip());
        }
        if (channel.read(received) < 0) {
            throw new EOFException("the server closed the connection");
        }
        int end = received.position();
        ResponseState answer = protocol.examine(received.flip());
        received.clear().position(end);
        return answer;
    }

    public String receivedText() {
        return Lines.text(received, 0, received.position());
    }

    /** Returns whether the server has closed this connection, which must be idle and non-blocking. */
    boolean isClosedByServer() throws IOException {
        return channel.read(received.clear()) != 0;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
