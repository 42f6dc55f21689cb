package io.hakes.core.wire;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.StageCall;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import io.netty.util.collection.IntObjectHashMap;
import io.netty.util.collection.IntObjectMap;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.client.HttpClient;

/**
 * A gateway's connection to one worker. It belongs to one event loop, and no other thread touches it.
 *
 * <p>This is the paper's dynamic batching. A call on an idle connection is sent at once. While it is under way, later
 * calls are queued, and they are sent as one message when a reply comes, or after {@link FrameSender#LINGER_NANOS}. So
 * a single search waits for nothing, and under load tens of searches share the system calls and thread switches of one
 * exchange.
 */
final class WorkerConnection {
    /** A worker that has left a call unanswered for this long may have vanished without closing its socket. */
    private static final long UNRESPONSIVE_NANOS = Duration.ofSeconds(2).toNanos();

    private static final Duration IDLE = Duration.ofMinutes(1);

    private final EventLoop loop;
    private final Consumer<WorkerConnection> onRetired;
    private final FrameSender sender;
    private final FrameReceiver receiver = new FrameReceiver(Integer.MAX_VALUE - Long.BYTES);
    private final IntObjectMap<Pending<?>> pending = new IntObjectHashMap<>();
    private final Disposable.Swap socket = Disposables.swap();
    private final Future<?> idleCheck;

    private int nextId;
    private long batchUntil = System.nanoTime();

    /** When the first call since the worker's last message was made. Valid while {@link #awaitingMessage}. */
    private long awaitingSince;

    private boolean awaitingMessage;
    private boolean usedRecently;
    private boolean retired;

    private record Pending<R>(StageCall<R> call, MonoSink<R> caller) {
        void complete(FrameReceiver.Payload reply) {
            R answer;
            try {
                answer = WireFormat.decodeReply(call, reply.take());
            } catch (RuntimeException e) {
                caller.error(e);
                return;
            } catch (OutOfMemoryError e) {
                caller.error(ErrorCode.OVERLOADED.because("the gateway is short of memory", e));
                return;
            }
            caller.success(answer);
        }
    }

    /** {@code onRetired} is called when the connection stops taking new calls. */
    WorkerConnection(EventLoop loop, Consumer<WorkerConnection> onRetired) {
        this.loop = loop;
        this.onRetired = onRetired;
        sender = new FrameSender(loop);
        idleCheck =
                loop.scheduleWithFixedDelay(this::retireIfIdle, IDLE.toSeconds(), IDLE.toSeconds(), TimeUnit.SECONDS);
    }

    /** Starts to connect. Calls wait for that, and fail if it does. The client must run on this connection's loop. */
    void connect(HttpClient.WebsocketSender client) {
        socket.update(client.handle((inbound, outbound) -> {
                    outbound.withConnection(connection -> sender.open(connection.channel()));
                    return inbound.aggregateFrames(WireFrame.MAX_MESSAGE)
                            .receive()
                            .doOnNext(this::receive)
                            .then();
                })
                .subscribe(_ -> {}, this::failAll, () -> failAll(new IOException("it closed the connection"))));
    }

    /**
     * Sends an encoded call. One that is not {@code quick} is sent at once, and later calls do not wait for its reply.
     */
    <R> void send(StageCall<R> call, byte[] request, boolean quick, MonoSink<R> caller) {
        int id = nextId++;
        long now = System.nanoTime();
        pending.put(id, new Pending<>(call, caller));
        usedRecently = true;
        awaitingSince = awaitingMessage ? awaitingSince : now;
        awaitingMessage = true;
        sender.add(id, request);
        if (quick && now - batchUntil < 0) {
            sender.flushLater();
        } else {
            batchUntil = quick ? now + FrameSender.LINGER_NANOS : batchUntil;
            sender.flush();
        }
        caller.onCancel(() -> loop.execute(() -> cancel(id)));
    }

    private void receive(ByteBuf message) {
        awaitingMessage = false;
        if (sender.isEmpty()) {
            batchUntil = System.nanoTime();
        } else {
            batchUntil = System.nanoTime() + FrameSender.LINGER_NANOS;
            sender.flush();
        }
        receiver.read(message, this::complete, _ -> {});
        closeIfDone();
    }

    private void complete(int id, FrameReceiver.Payload reply) {
        if (pending.remove(id) instanceof Pending<?> call) {
            if (reply.isLarge()) {
                Schedulers.boundedElastic().schedule(() -> call.complete(reply));
            } else {
                call.complete(reply);
            }
        }
    }

    private void cancel(int id) {
        if (pending.remove(id) != null) {
            sender.cancel(id);
            if (awaitingMessage && System.nanoTime() - awaitingSince > UNRESPONSIVE_NANOS) {
                retire();
            }
            closeIfDone();
        }
    }

    private void retireIfIdle() {
        if (!usedRecently && pending.isEmpty()) {
            retire();
            closeIfDone();
        }
        usedRecently = false;
    }

    /** Makes later calls use a new connection. Calls under way stay on this one, since the worker may only be slow. */
    private void retire() {
        retired = true;
        idleCheck.cancel(false);
        onRetired.accept(this);
    }

    private void closeIfDone() {
        if (retired && pending.isEmpty()) {
            socket.dispose();
        }
    }

    private void failAll(Throwable cause) {
        loop.execute(() -> {
            retire();
            List<Pending<?>> failed = List.copyOf(pending.values());
            pending.clear();
            failed.forEach(call -> call.caller().error(cause));
        });
    }
}
