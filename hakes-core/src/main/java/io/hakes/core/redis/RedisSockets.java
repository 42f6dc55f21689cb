package io.hakes.core.redis;

import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.ImmediateEventExecutor;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Lettuce's open sockets. It looks for the master again, by name or by asking the sentinels, only when one closes; so
 * they are closed here when their server falls silent, or turns out to be a replica.
 */
final class RedisSockets implements NettyCustomizer {
    private static final long PAUSE = Duration.ofSeconds(1).toNanos();

    private final ChannelGroup open = new DefaultChannelGroup(ImmediateEventExecutor.INSTANCE);
    private final AtomicLong reopened = new AtomicLong(System.nanoTime() - PAUSE);
    private final Duration longestSilence;

    RedisSockets(Duration longestSilence) {
        this.longestSilence = longestSilence;
    }

    @Override
    public void afterChannelInitialized(Channel channel) {
        channel.pipeline().addFirst(new UnansweredCommandTimeout(longestSilence));
        open.add(channel);
    }

    /** Has Lettuce connect anew, at most once a second. */
    @SuppressWarnings("FutureReturnValueIgnored") // Lettuce hears of the close from each channel.
    void reopen() {
        long last = reopened.get();
        long now = System.nanoTime();
        if (now - last >= PAUSE && reopened.compareAndSet(last, now)) {
            open.close();
        }
    }
}
