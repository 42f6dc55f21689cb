package io.hakes.core.redis;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A Netty handler that closes a Redis connection if nothing is received within a timeout after a command is sent. A
 * master that freezes or loses its network does not close the connection itself. Runs on the channel's event loop.
 */
final class UnansweredCommandTimeout extends ChannelDuplexHandler {
    private final Duration limit;
    private @Nullable Future<?> closing;

    UnansweredCommandTimeout(Duration limit) {
        this.limit = limit;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The channel notifies Lettuce when it closes.
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) throws Exception {
        if (closing == null) {
            Runnable close = context::close;
            closing = context.executor().schedule(close, limit.toMillis(), TimeUnit.MILLISECONDS);
        }
        super.write(context, message, promise);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (closing != null) {
            closing.cancel(false);
            closing = null;
        }
        context.fireChannelRead(message);
    }
}
