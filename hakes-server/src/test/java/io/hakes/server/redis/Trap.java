package io.hakes.server.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.server.harness.Api;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** A proxy that keeps back commands with some text in them, and resets the sender's connection. */
final class Trap implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Queue<Caught> caught = new ConcurrentLinkedQueue<>();
    private final AtomicInteger left = new AtomicInteger();
    private final String bait;
    private volatile int target;

    private record Caught(Socket redis, byte[] command) {}

    Trap(int redisPort, String bait) throws IOException {
        this.bait = bait;
        target = redisPort;
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    Socket client = listener.accept();
                    Socket redis = new Socket(InetAddress.getLoopbackAddress(), target);
                    Thread.startVirtualThread(() -> relay(client, redis));
                    Thread.startVirtualThread(() -> relay(redis, client));
                }
            } catch (IOException closed) {
                return;
            }
        });
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Sends later connections to another server, as a host name does after a failover. */
    void moveTo(int redisPort) {
        target = redisPort;
    }

    void catchNext(int commands) {
        left.set(commands);
    }

    /** Delivers what has been kept back, waits until Redis has run it, and returns how many commands that was. */
    int release() throws IOException {
        int count = caught.size();
        for (Caught each; (each = caught.poll()) != null; ) {
            each.redis().getOutputStream().write(each.command());
            Socket redis = each.redis();
            Api.eventually().until(redis::isClosed);
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    /** A reply that finds its client gone closes the connection to Redis. */
    private void relay(Socket from, Socket to) {
        byte[] buffer = new byte[1 << 16];
        try (from) {
            for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
                String text = new String(buffer, 0, count, ISO_8859_1);
                if (text.contains(bait) && left.getAndDecrement() > 0) {
                    caught.add(new Caught(to, text.getBytes(ISO_8859_1)));
                    from.setSoLinger(true, 0);
                    return;
                }
                // The reply to an earlier command must not close a connection on which one is being kept back.
                if (caught.stream().noneMatch(each -> each.redis() == from)) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        } catch (IOException closed) {
            return;
        }
    }
}
