package io.hakes.core.wire;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The sending half of a connection. Payloads are queued until a flush, and are then sent in as few messages as
 * possible. A large payload is sent one frame at a time, as the socket accepts them, so that other payloads can pass
 * between its frames.
 *
 * <p>Any thread may add, flush and call {@link #isEmpty}. Everything else happens on the connection's event loop.
 */
final class FrameSender {
    /**
     * The longest that a call or a reply waits for others to share its message. It is reached only on a worker that has
     * more than this much work queued, or beside a slow call.
     */
    static final long LINGER_NANOS = Duration.ofMillis(4).toNanos();

    private final EventLoop loop;
    private final Queue<WireFrame> queued = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean flushQueued = new AtomicBoolean();
    private final AtomicBoolean lingering = new AtomicBoolean();

    /** The next frame of each large payload. They are sent in round-robin order. */
    private final Queue<WireFrame> large = new ArrayDeque<>();

    private @Nullable Channel channel;
    private @Nullable Future<?> lingerTimer;
    private @Nullable ChannelFuture lastWrite;
    private boolean sendingLarge;
    private boolean closing;

    FrameSender(EventLoop loop) {
        this.loop = loop;
    }

    /** Sends what was queued while the connection was being made. */
    void open(Channel connected) {
        channel = connected;
        send();
    }

    void add(int id, byte[] payload) {
        queued.add(WireFrame.of(id, payload, 0));
    }

    boolean isEmpty() {
        return queued.isEmpty();
    }

    /** Sends what is queued, once the event loop has processed its current input. */
    void flush() {
        if (!flushQueued.getAndSet(true)) {
            loop.execute(() -> {
                flushQueued.set(false);
                send();
            });
        }
    }

    /** Sends what is queued at the next flush, or after {@link #LINGER_NANOS} if none comes. */
    void flushLater() {
        if (!flushQueued.get() && !lingering.getAndSet(true)) {
            loop.execute(() -> {
                if (lingering.get() && lingerTimer == null) {
                    lingerTimer = loop.schedule(this::send, LINGER_NANOS, TimeUnit.NANOSECONDS);
                }
            });
        }
    }

    /** Discards the frames of a payload that have not been sent yet. */
    void withdraw(int id) {
        queued.removeIf(frame -> frame.id() == id);
        large.removeIf(frame -> frame.id() == id);
    }

    /** Tells the worker that a call's reply is no longer wanted. */
    void cancel(int id) {
        withdraw(id);
        queued.add(WireFrame.cancel(id));
        flush();
    }

    /** Closes the connection once all that has been added is sent. */
    void close() {
        closing = true;
        send();
    }

    private void send() {
        // Cleared before the queue is read, so that a frame which this call misses starts a timer of its own.
        lingering.set(false);
        if (lingerTimer != null) {
            lingerTimer.cancel(false);
            lingerTimer = null;
        }
        if (channel instanceof Channel open) {
            sendQueued(open);
            sendLarge(open);
            if (closing && !sendingLarge) {
                requireNonNullElseGet(lastWrite, open::newSucceededFuture).addListener(ChannelFutureListener.CLOSE);
            }
        }
    }

    private void sendQueued(Channel open) {
        List<WireFrame> frames = new ArrayList<>();
        int bytes = 0;
        for (WireFrame frame; (frame = queued.poll()) != null; ) {
            if (frame.kind() == WireFrame.Kind.PART) {
                large.add(frame);
            } else {
                frames.add(frame);
                bytes += frame.size();
            }
            if (bytes >= WireFrame.MAX_PAYLOAD) {
                write(open, frames, bytes);
                frames.clear();
                bytes = 0;
            }
        }
        if (bytes > 0) {
            write(open, frames, bytes);
        }
    }

    private void sendLarge(Channel open) {
        if (!sendingLarge && large.poll() instanceof WireFrame frame) {
            sendingLarge = true;
            if (frame.kind() == WireFrame.Kind.PART) {
                large.add(WireFrame.of(frame.id(), frame.payload(), frame.to()));
            }
            // The next frame is sent by a new task, so that the loop serves its other sockets between two frames.
            write(open, List.of(frame), frame.size());
            requireNonNull(lastWrite).addListener(written -> {
                if (written.isSuccess()) {
                    loop.execute(() -> {
                        sendingLarge = false;
                        send();
                    });
                }
            });
        }
    }

    /**
     * Writes one message. A failed write closes the connection, since the message's calls would otherwise go
     * unanswered.
     */
    private void write(Channel open, List<WireFrame> frames, int bytes) {
        ByteBuf message;
        try {
            message = open.alloc().ioBuffer(bytes);
        } catch (OutOfMemoryError e) {
            var _ = open.close();
            throw e;
        }
        frames.forEach(frame -> frame.write(message));
        lastWrite = open.writeAndFlush(new BinaryWebSocketFrame(message))
                .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
}
