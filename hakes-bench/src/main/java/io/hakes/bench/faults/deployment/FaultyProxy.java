package io.hakes.bench.faults.deployment;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;

/** A TCP proxy on loopback that can be cut, stalled and slowed, and can lose a reply. */
public final class FaultyProxy implements AutoCloseable {
    private static final Duration STALL_POLL = Duration.ofMillis(20);

    private final String name;
    private final IntSupplier target;
    private final ServerSocket listener = new ServerSocket(0, 256, InetAddress.getLoopbackAddress());
    private final Set<Socket> clients = ConcurrentHashMap.newKeySet();
    private final AtomicInteger repliesToLose = new AtomicInteger();
    private volatile String lostReplyText = "";
    private volatile boolean cut;
    private volatile boolean stalled;
    private volatile Duration delay = Duration.ZERO;

    /** {@code target} gives the server's port, or 0 while it is down. */
    FaultyProxy(String name, IntSupplier target) throws IOException {
        this.name = name;
        this.target = target;
        Thread.startVirtualThread(() -> {
            while (!listener.isClosed()) {
                try {
                    Socket client = listener.accept();
                    Thread.startVirtualThread(() -> connect(client));
                } catch (IOException e) {
                    hangUp(listener);
                }
            }
        });
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Closes every client's connection, and each new one until {@link #heal}. */
    public void cut() {
        cut = true;
        clients.forEach(FaultyProxy::hangUp);
    }

    /** Holds all bytes back. They arrive after {@link #heal}, even if their sender has timed out. */
    public void stall() {
        stalled = true;
    }

    public void slow(Duration eachRead) {
        delay = eachRead;
    }

    /** Closes the connection instead of forwarding each of the next replies that contain a text. */
    public void loseReplies(int count, String containing) {
        lostReplyText = containing;
        repliesToLose.set(count);
    }

    public boolean hasLostReplies() {
        return repliesToLose.get() <= 0;
    }

    public void heal() {
        cut = false;
        stalled = false;
        delay = Duration.ZERO;
    }

    @Override
    public void close() {
        hangUp(listener);
        heal();
        cut();
    }

    @Override
    public String toString() {
        return name;
    }

    private void connect(Socket client) {
        clients.add(client);
        int port = target.getAsInt();
        try (client) {
            if (!cut && port != 0) {
                try (Socket server = new Socket(listener.getInetAddress(), port)) {
                    Thread.startVirtualThread(() -> relay(server, client, true));
                    relay(client, server, false);
                }
            }
        } catch (IOException serverIsDown) {
            return;
        } finally {
            clients.remove(client);
        }
    }

    private void relay(Socket from, Socket to, boolean replies) {
        byte[] bytes = new byte[16 << 10];
        try (to) {
            to.setTcpNoDelay(true);
            for (int count; (count = from.getInputStream().read(bytes)) > 0 && !(replies && loses(bytes, count)); ) {
                while (stalled) {
                    Await.sleep(STALL_POLL);
                }
                Await.sleep(delay);
                to.getOutputStream().write(bytes, 0, count);
            }
        } catch (IOException hungUp) {
            return;
        }
    }

    private boolean loses(byte[] bytes, int count) {
        return !hasLostReplies()
                && new String(bytes, 0, count, ISO_8859_1).contains(lostReplyText)
                && repliesToLose.getAndDecrement() > 0;
    }

    private static void hangUp(Closeable socket) {
        try {
            socket.close();
        } catch (IOException closedAnyway) {
            return;
        }
    }
}
