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
 * The sending half of a connection. Payloads gather here until a flush, and then leave in as few messages as hold them.
 * A large payload leaves one frame at a time, as the socket takes them, so that it keeps no other waiting.
 *
 * <p>Any thread may add and flush. All else happens on the connection's event loop.
 */
final class FrameSender {
    /**
     * The longest that a call or a reply waits for others to share its message. It is reached only on a worker that has
     * more than this much work queued, or beside a slow call.
     */
    static final long LINGER_NANOS = Duration.ofMillis(4).toNanos();

    private final EventLoop loop;
    private final Queue<WireFrame> gathered = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean flushQueued = new AtomicBoolean();
    private final AtomicBoolean lingering = new AtomicBoolean();

    /** The next frame of each large payload. They take turns. */
    private final Queue<WireFrame> large = new ArrayDeque<>();

    private @Nullable Channel channel;
    private @Nullable Future<?> lingerTimer;
    private @Nullable ChannelFuture lastWrite;
    private boolean sendingLarge;
    private boolean closing;

    FrameSender(EventLoop loop) {
        this.loop = loop;
    }

    /** Sends what has gathered while the connection was being made. */
    void open(Channel connected) {
        channel = connected;
        send();
    }

    void add(int id, byte[] payload) {
        gathered.add(WireFrame.of(id, payload, 0));
    }

    boolean isEmpty() {
        return gathered.isEmpty();
    }

    /** Sends what has gathered, once the event loop has dealt with the input that it has at hand. */
    void flush() {
        if (!flushQueued.getAndSet(true)) {
            loop.execute(() -> {
                flushQueued.set(false);
                send();
            });
        }
    }

    /** Sends what has gathered at the next flush, or after {@link #LINGER_NANOS} if none comes. */
    void flushLater() {
        if (!flushQueued.get() && !lingering.getAndSet(true)) {
            loop.execute(() -> {
                if (lingering.get() && lingerTimer == null) {
                    lingerTimer = loop.schedule(this::send, LINGER_NANOS, TimeUnit.NANOSECONDS);
                }
            });
        }
    }

    /** Sends no more of a payload. */
    void withdraw(int id) {
        gathered.removeIf(frame -> frame.id() == id);
        large.removeIf(frame -> frame.id() == id);
    }

    /** Tells the worker that a call's reply is no longer wanted. */
    void cancel(int id) {
        withdraw(id);
        gathered.add(WireFrame.cancel(id));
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
            sendGathered(open);
            sendLarge(open);
            if (closing && !sendingLarge) {
                requireNonNullElseGet(lastWrite, open::newSucceededFuture).addListener(ChannelFutureListener.CLOSE);
            }
        }
    }

    private void sendGathered(Channel open) {
        List<WireFrame> frames = new ArrayList<>();
        int bytes = 0;
        for (WireFrame frame; (frame = gathered.poll()) != null; ) {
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
            // As a task of its own, so that the loop attends to its other sockets between two frames.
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

    /** A message that is lost would leave its calls unanswered, so a failed write ends the connection. */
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
