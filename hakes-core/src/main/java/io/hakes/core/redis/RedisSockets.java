package io.hakes.core.redis;

import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.ImmediateEventExecutor;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Tracks Lettuce's open sockets, and closes them to force a failover. Lettuce looks up the master again, by name or
 * from the sentinels, only when a socket closes. So sockets are closed when their server stops responding, or turns out
 * to be a read-only replica.
 */
final class RedisSockets implements NettyCustomizer {
    private static final long COOLDOWN_NANOS = Duration.ofSeconds(1).toNanos();

    private final ChannelGroup open = new DefaultChannelGroup(ImmediateEventExecutor.INSTANCE);
    private final AtomicLong lastReopened = new AtomicLong(System.nanoTime() - COOLDOWN_NANOS);
    private final Duration replyTimeout;

    RedisSockets(Duration replyTimeout) {
        this.replyTimeout = replyTimeout;
    }

    @Override
    public void afterChannelInitialized(Channel channel) {
        channel.pipeline().addFirst(new UnansweredCommandTimeout(replyTimeout));
        open.add(channel);
    }

    /** Closes all the sockets so that Lettuce reconnects, at most once a second. */
    @SuppressWarnings("FutureReturnValueIgnored") // Each channel notifies Lettuce when it closes.
    void reopen() {
        long last = lastReopened.get();
        long now = System.nanoTime();
        if (now - last >= COOLDOWN_NANOS && lastReopened.compareAndSet(last, now)) {
            open.close();
        }
    }
}
