package io.hakes.core.wire;

import io.netty.buffer.ByteBuf;
import java.util.List;

/**
 * A piece of a call or of its reply on the wire. A binary WebSocket message is one or more frames, each:
 *
 * <pre>byte kind, int the call's id, int length, that many bytes of payload; little-endian</pre>
 *
 * The gateway numbers the calls of a connection, and a reply has the id of its call. A payload of more than
 * {@link #MAX_PAYLOAD} bytes is cut into several frames, between which those of other calls can pass.
 *
 * @param from where this frame's part of {@code payload} begins
 * @param to where it ends
 */
record WireFrame(Kind kind, int id, byte[] payload, int from, int to) {
    static final int HEADER_BYTES = 9;
    static final int MAX_PAYLOAD = 128 << 10;

    /** A sender adds frames to a message until it has {@link #MAX_PAYLOAD} bytes, so no message is longer than this. */
    static final int MAX_MESSAGE = 2 * MAX_PAYLOAD + HEADER_BYTES;

    /** What a frame means to its receiver. */
    enum Kind {
        /** A whole payload, or its last part. */
        LAST(1),

        /** A part of a payload, of which more follows. */
        PART(2),

        /** The gateway no longer wants the reply. It has no payload. */
        CANCEL(3);

        private static final List<Kind> ALL = List.of(values());

        private final int code;

        Kind(int code) {
            this.code = code;
        }

        private static Kind of(int code) {
            for (Kind kind : ALL) {
                if (kind.code == code) {
                    return kind;
                }
            }
            throw new IllegalArgumentException("unknown kind of frame: " + code);
        }
    }

    /** Returns the frame that carries as much of a payload as fits, starting at an offset. */
    static WireFrame of(int id, byte[] payload, int from) {
        int to = from + Math.min(MAX_PAYLOAD, payload.length - from);
        return new WireFrame(to == payload.length ? Kind.LAST : Kind.PART, id, payload, from, to);
    }

    static WireFrame cancel(int id) {
        return new WireFrame(Kind.CANCEL, id, new byte[0], 0, 0);
    }

    /** Copies the next frame out of a message, or throws an {@link IllegalArgumentException}. */
    static WireFrame read(ByteBuf message) {
        if (message.readableBytes() < HEADER_BYTES) {
            throw new IllegalArgumentException("a message ends within the header of a frame");
        }
        Kind kind = Kind.of(message.readByte());
        int id = message.readIntLE();
        int length = message.readIntLE();
        if (length < 0 || length > message.readableBytes()) {
            throw new IllegalArgumentException("a frame of " + length + " bytes runs past the end of its message");
        }
        byte[] payload = new byte[length];
        message.readBytes(payload);
        return new WireFrame(kind, id, payload, 0, length);
    }

    int size() {
        return HEADER_BYTES + to - from;
    }

    void write(ByteBuf message) {
        message.writeByte(kind.code).writeIntLE(id).writeIntLE(to - from).writeBytes(payload, from, to - from);
    }
}
