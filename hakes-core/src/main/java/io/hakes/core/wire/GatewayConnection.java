package io.hakes.core.wire;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SignalType;
import reactor.core.scheduler.Schedulers;

/**
 * A worker's end of a connection from a gateway. Each call in a message runs separately, on whichever thread is free,
 * and succeeds or fails separately. The replies to the quick calls go back in one message when the last is ready. After
 * {@link FrameSender#LINGER_NANOS}, those that are ready are sent without the rest.
 */
final class GatewayConnection {
    private static final Logger LOG = LoggerFactory.getLogger(GatewayConnection.class);

    private final Channel channel;
    private final Function<WireFormat.Request, Mono<?>> worker;
    private final FrameSender sender;
    private final FrameReceiver receiver = new FrameReceiver(WireFormat.MAX_CALL_BYTES);
    private final Map<Integer, RunningCall> running = new ConcurrentHashMap<>();
    private volatile boolean draining;

    GatewayConnection(Channel channel, Function<WireFormat.Request, Mono<?>> worker) {
        this.channel = channel;
        this.worker = worker;
        sender = new FrameSender(channel.eventLoop());
        sender.open(channel);
    }

    /** Starts the calls in a message, and returns how many there are. Runs on the event loop. */
    int receive(ByteBuf message) {
        List<RunningCall> calls = new ArrayList<>();
        List<Integer> cancelled = new ArrayList<>();
        AtomicInteger unanswered = new AtomicInteger();
        receiver.read(
                message,
                (id, payload) -> {
                    RunningCall call = new RunningCall(id, payload, unanswered);
                    if (running.putIfAbsent(id, call) != null) {
                        throw new IllegalArgumentException("call " + id + " is under way already");
                    }
                    calls.add(call);
                },
                cancelled::add);
        unanswered.addAndGet(calls.size());
        if (calls.size() > 1) {
            // Start the linger timer from this loop, so that the first reply does not have to wake the loop to do so.
            sender.flushLater();
        }
        calls.forEach(RunningCall::start);
        cancelled.forEach(this::cancel);
        return calls.size();
    }

    /** Refuses further calls, which the gateway then takes to another replica, and closes after the last reply. */
    void drain() {
        draining = true;
        closeIfDrained();
    }

    /** Stops the calls under way, once the connection has ended. */
    void cancelAll() {
        running.values().forEach(RunningCall::dispose);
    }

    private void cancel(int id) {
        if (running.get(id) instanceof RunningCall call) {
            call.dispose();
        }
    }

    private void closeIfDrained() {
        if (draining) {
            channel.eventLoop().execute(() -> {
                if (running.isEmpty()) {
                    sender.close();
                }
            });
        }
    }

    private static HakesException asHakesException(Throwable error) {
        if (error instanceof HakesException known) {
            return known;
        }
        LOG.error("A stage call failed", error);
        return ErrorCode.INTERNAL.because("a worker failed; its log has the cause");
    }

    /** One call, from its payload to its reply. */
    private final class RunningCall extends BaseSubscriber<byte[]> {
        private final int id;
        private final FrameReceiver.Payload payload;

        /** Shared by the calls of one message: how many of them the other replies are still waiting for. */
        private final AtomicInteger unanswered;

        private final AtomicBoolean awaited = new AtomicBoolean(true);

        RunningCall(int id, FrameReceiver.Payload payload, AtomicInteger unanswered) {
            this.id = id;
            this.payload = payload;
            this.unanswered = unanswered;
        }

        /**
         * Always subscribes on the event loop, since a subscriber that is cancelled before it has subscribed gets no
         * signal.
         */
        void start() {
            Mono<byte[]> reply = Mono.defer(this::answer);
            (payload.isLarge() ? reply.subscribeOn(Schedulers.boundedElastic()) : reply).subscribe(this);
        }

        private Mono<byte[]> answer() {
            if (draining) {
                throw ErrorCode.UNAVAILABLE.because("the worker is shutting down");
            }
            WireFormat.Request request;
            try {
                request = WireFormat.decodeRequest(payload.take());
            } catch (IllegalArgumentException e) {
                throw ErrorCode.INVALID_REQUEST.because("a malformed stage call: " + HakesException.describe(e));
            } catch (OutOfMemoryError e) {
                throw ErrorCode.OVERLOADED.because("the worker is short of memory", e);
            }
            if (!request.isQuick() && stopAwaiting() && !sender.isEmpty()) {
                sender.flush();
            }
            return worker.apply(request).map(answer -> {
                try {
                    return WireFormat.encodeAnswer(request.call(), answer);
                } catch (OutOfMemoryError e) {
                    throw ErrorCode.OVERLOADED.because("the worker is short of memory", e);
                }
            });
        }

        @Override
        protected void hookOnNext(byte[] reply) {
            sender.add(id, reply);
        }

        @Override
        protected void hookOnError(Throwable error) {
            sender.add(id, WireFormat.encodeError(asHakesException(error)));
        }

        @Override
        protected void hookFinally(SignalType signal) {
            running.remove(id);
            if (stopAwaiting()) {
                sender.flush();
            } else {
                sender.flushLater();
            }
            closeIfDrained();
        }

        /** Stops the other replies from waiting for this call. Returns true if its own reply need not wait for them. */
        private boolean stopAwaiting() {
            return !awaited.getAndSet(false) || unanswered.decrementAndGet() == 0;
        }
    }
}
