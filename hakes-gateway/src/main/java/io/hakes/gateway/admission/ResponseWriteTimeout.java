package io.hakes.gateway.admission;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;

/**
 * Closes a connection whose client has stopped reading, so that the response's memory is released. It runs once a
 * second on the connection's event loop.
 */
final class ResponseWriteTimeout implements Runnable {
    private static final int LONGEST_SECONDS = 15;

    private final Channel channel;
    private long lastUnsent;
    private int stalledSeconds;

    private ResponseWriteTimeout(Channel channel) {
        this.channel = channel;
    }

    /**
     * Completes once the response has been sent or the connection has closed. Netty's own write timeout is not used,
     * because it also ends a download that is slow but progressing.
     */
    static Mono<Void> awaitSent(Connection connection) {
        Channel channel = connection.channel();
        if (!channel.isRegistered()) {
            // The response has been sent already, and Reactor Netty has replaced the channel with a placeholder.
            return Mono.empty();
        }
        return Mono.using(
                () -> channel.eventLoop()
                        .scheduleWithFixedDelay(new ResponseWriteTimeout(channel), 1, 1, TimeUnit.SECONDS),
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
