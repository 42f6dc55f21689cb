package io.hakes.gateway.admission;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;

/** Closes a connection whose reader has stopped, so that its answer does not keep its memory. */
final class AnswerWriteTimeout implements Runnable {
    private static final int LONGEST_SECONDS = 15;

    private final Channel channel;
    private long lastUnsent;
    private int stalledSeconds;

    private AnswerWriteTimeout(Channel channel) {
        this.channel = channel;
    }

    /**
     * Completes once the answer has been sent or the connection has closed. Netty's own timeout would not do, since it
     * ends a slow download too.
     */
    static Mono<Void> awaitSent(Connection connection) {
        Channel channel = connection.channel();
        if (!channel.isRegistered()) {
            // The answer has gone already, and Reactor Netty has put a stand-in for the channel.
            return Mono.empty();
        }
        return Mono.using(
                () -> channel.eventLoop()
                        .scheduleWithFixedDelay(new AnswerWriteTimeout(channel), 1, 1, TimeUnit.SECONDS),
                _ -> connection.onTerminate().onErrorComplete(),
                watch -> watch.cancel(false));
    }

    @Override
    public void run() {
        long unsent = channel.unsafe().outboundBuffer() instanceof ChannelOutboundBuffer buffer
                ? buffer.totalPendingWriteBytes() - buffer.currentProgress()
                : 0;
        stalledSeconds = unsent > 0 && unsent == lastUnsent ? stalledSeconds + 1 : 0;
        lastUnsent = unsent;
        if (stalledSeconds == LONGEST_SECONDS) {
            var _ = channel.close();
        }
    }
}
