package io.hakes.bench.cluster;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;

/** A TCP proxy on loopback that counts the bytes in each direction, and can record them. It knows no protocol. */
final class RecordingProxy implements AutoCloseable {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    final Direction toServer = new Direction();
    final Direction toClient = new Direction();

    private final ServerSocket listener = new ServerSocket(0, 256, LOOPBACK);
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private final int target;

    /** What flows one way, over all connections. */
    static final class Direction {
        private final LongAdder bytes = new LongAdder();
        private final List<ByteArrayOutputStream> copies = new CopyOnWriteArrayList<>();
        private volatile boolean recording;

        long bytes() {
            return bytes.sum();
        }

        void record() {
            copies.forEach(ByteArrayOutputStream::reset);
            recording = true;
        }

        /** Stops recording, and returns what each connection carried. */
        List<byte[]> recorded() {
            recording = false;
            return copies.stream().map(ByteArrayOutputStream::toByteArray).toList();
        }
    }

    RecordingProxy(int target) throws IOException {
        this.target = target;
        Thread.startVirtualThread(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : open) {
            socket.close();
        }
    }

    private void accept() {
        try {
            while (true) {
                Socket client = listener.accept();
                Thread.startVirtualThread(() -> serve(client));
            }
        } catch (IOException closed) {
            return;
        }
    }

    private void serve(Socket client) {
        open.add(client);
        try (client;
                Socket server = new Socket(LOOPBACK, target)) {
            Thread.startVirtualThread(() -> pump(server, client, toClient));
            pump(client, server, toServer);
        } catch (IOException refused) {
            // The client sees its connection close, which is all that it could learn without a proxy.
            return;
        } finally {
            open.remove(client);
        }
    }

    /** Bytes are counted before they are forwarded, so a client that has its response sees it in the count. */
    private static void pump(Socket from, Socket to, Direction direction) {
        ByteArrayOutputStream copy = new ByteArrayOutputStream(0);
        direction.copies.add(copy);
        byte[] buffer = new byte[1 << 16];
        try (to) {
            to.setTcpNoDelay(true);
            InputStream in = from.getInputStream();
            for (int length = in.read(buffer); length > 0; length = in.read(buffer)) {
                direction.bytes.add(length);
                copy.write(buffer, 0, direction.recording ? length : 0);
                to.getOutputStream().write(buffer, 0, length);
            }
        } catch (IOException hungUp) {
            return;
        }
    }
}
