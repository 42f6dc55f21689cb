package io.hakes.bench.harness.load;

import java.io.IOException;
import java.nio.ByteBuffer;

/** What a load generator must know of a wire protocol: where a response ends, and whether it is a success. */
public interface Protocol {
    /** What the bytes received so far amount to. */
    enum ResponseState {
        INCOMPLETE,
        SUCCESS,
        /** The server is overloaded or unavailable for now, and asks for the request to be sent again. */
        RETRY
    }

    /**
     * Examines the bytes from index 0 to the buffer's limit, which are one response or the start of one. It is called
     * again from index 0 when more have arrived.
     *
     * @throws IOException if the response reports an error
     */
    ResponseState examine(ByteBuffer received) throws IOException;

    /** Prepares a new connection for requests, for example by logging in. */
    default void handshake(Connection connection) throws IOException {}
}
