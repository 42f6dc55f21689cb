package io.hakes.core.wire;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The receiving half of a connection: splits messages into frames, and reassembles their payloads. Only the
 * connection's event loop uses it.
 */
final class FrameReceiver {
    private final long maxPayloadBytes;
    private final Map<Integer, Payload> unfinished = new HashMap<>();

    /** Receives each payload once it is complete. */
    @FunctionalInterface
    interface Receiver {
        void receive(int id, Payload payload);
    }

    /** A call or a reply, in the parts that it came in. */
    static final class Payload {
        private final List<byte[]> parts = new ArrayList<>(1);
        private long length;

        /** Tells whether it is too large to decode on an event loop. */
        boolean isLarge() {
            return parts.size() > 1;
        }

        /** Joins the parts into one array, and releases them. */
        byte[] take() {
            if (!isLarge()) {
                return parts.removeFirst();
            }
            ByteBuffer whole = ByteBuffer.allocate(Math.toIntExact(length));
            parts.forEach(whole::put);
            parts.clear();
            return whole.array();
        }
    }

    FrameReceiver(long maxPayloadBytes) {
        this.maxPayloadBytes = maxPayloadBytes;
    }

    /**
     * Reads one message. If it is malformed, throws an {@link IllegalArgumentException}, and the connection is
     * unusable.
     */
    void read(ByteBuf message, Receiver receiver, IntConsumer cancelled) {
        while (message.isReadable()) {
            WireFrame frame = WireFrame.read(message);
            Payload payload = unfinished.isEmpty() ? null : unfinished.remove(frame.id());
            switch (frame.kind()) {
                case LAST -> receiver.receive(frame.id(), add(frame, payload));
                case PART -> unfinished.put(frame.id(), add(frame, payload));
                case CANCEL -> cancelled.accept(frame.id());
            }
        }
    }

    private Payload add(WireFrame frame, @Nullable Payload begun) {
        Payload payload = begun == null ? new Payload() : begun;
        payload.parts.add(frame.payload());
        payload.length += frame.payload().length;
        if (payload.length > maxPayloadBytes) {
            throw new IllegalArgumentException("a payload is longer than the limit of " + maxPayloadBytes + " bytes");
        }
        return payload;
    }
}
