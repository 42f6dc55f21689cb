package io.hakes.server.cluster;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds loopback ports that are free just now. */
public final class Ports {
    private static final int MAX = 65_535;

    /** The range lies below the usual ephemeral ports, so the system does not take one while a process restarts. */
    private static final int FIRST = 10_000;

    private static final int COUNT = 22_000;

    private static final AtomicInteger NEXT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(COUNT));

    private Ports() {}

    /** Returns a free port that this process has not been given lately. */
    public static int any() throws IOException {
        for (int attempt = 0; attempt < COUNT; attempt++) {
            try {
                return tryOut(FIRST + Math.floorMod(NEXT.getAndIncrement(), COUNT));
            } catch (BindException _) {
                // It is in use, so try the next.
            }
        }
        return tryOut(0);
    }

    /** Returns the port if it is free, or any for 0. */
    public static int require(int port) throws IOException {
        try {
            return tryOut(port);
        } catch (BindException e) {
            throw new IOException(
                    "port " + port + " cannot be used (" + e.getMessage() + "); pick another with --port");
        }
    }

    /** Returns the port that is stored in a file if it is still free. Otherwise picks another, and stores that. */
    public static int remembered(Path note) throws IOException {
        String noted = Files.exists(note) ? Files.readString(note).strip() : "";
        int port;
        try {
            port = noted.matches("\\d{1,5}") ? tryOut(Math.min(Integer.parseInt(noted), MAX)) : any();
        } catch (BindException taken) {
            port = any();
        }
        Files.writeString(note, port + "\n");
        return port;
    }

    private static int tryOut(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
