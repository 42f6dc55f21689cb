package io.hakes.core.app;

import static org.awaitility.Awaitility.await;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.http.client.ReactorResourceFactory;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

class NodeConfigurationTest {
    private static final int CONNECTIONS = 40;

    @Test
    void connectionsAreAcceptedWhileEveryEventLoopIsBusy() throws IOException {
        ReactorResourceFactory resources = new NodeConfiguration().eventLoops();
        resources.start();
        DisposableServer server = HttpServer.create()
                .host("127.0.0.1")
                .runOn(resources.getLoopResources())
                .bindNow();
        AtomicInteger accepted = countAccepted(server);
        CompletableFuture<Void> done = new CompletableFuture<>();
        List<Socket> sockets = new ArrayList<>();
        try {
            resources.getLoopResources().onServer(true).forEach(loop -> loop.execute(done::join));
            while (sockets.size() < CONNECTIONS) {
                sockets.add(new Socket(server.host(), server.port()));
            }
            await().until(() -> accepted.get() == CONNECTIONS);
        } finally {
            done.complete(null);
            for (Socket socket : sockets) {
                socket.close();
            }
            server.disposeNow();
            resources.stop();
        }
    }

    private static AtomicInteger countAccepted(DisposableServer server) {
        AtomicInteger accepted = new AtomicInteger();
        server.channel().pipeline().addFirst(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext context, Object connection) {
                accepted.incrementAndGet();
                context.fireChannelRead(connection);
            }
        });
        // A new handler takes effect in a task of the channel's loop.
        server.channel().eventLoop().submit(() -> {}).syncUninterruptibly();
        return accepted;
    }
}
