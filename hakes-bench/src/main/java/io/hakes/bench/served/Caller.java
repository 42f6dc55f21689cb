package io.hakes.bench.served;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import tools.jackson.databind.json.JsonMapper;

/**
 * One HTTP connection, which sends requests that were made beforehand and does not parse the answers. A full client
 * would take a good part of the cores and the caches that the server is being measured on.
 */
final class Caller {
    private static final String LENGTH = "content-length:";
    private static final int TIMEOUT_MILLIS = 60_000;

    private Caller() {}

    /** Returns the bytes of a POST. */
    static byte[] post(URI server, String key, String path, Object body) {
        String json = JsonMapper.shared().writeValueAsString(body);
        return String.join(
                        "\r\n",
                        "POST " + path + " HTTP/1.1",
                        "Host: " + server.getAuthority(),
                        "Authorization: Bearer " + key,
                        "Content-Type: application/json",
                        "Content-Length: " + json.length(),
                        "",
                        json)
                .getBytes(ISO_8859_1);
    }

    /** Sends each request once the one before it has been answered. Throws unless every answer is a 200. */
    static void send(URI server, List<byte[]> requests) {
        try (Socket socket = new Socket(server.getHost(), server.getPort())) {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            InputStream in = new BufferedInputStream(socket.getInputStream());
            for (byte[] request : requests) {
                socket.getOutputStream().write(request);
                readAnswer(in);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void readAnswer(InputStream in) throws IOException {
        String status = line(in);
        int length = 0;
        for (String header = line(in); !header.isEmpty(); header = line(in)) {
            if (header.regionMatches(true, 0, LENGTH, 0, LENGTH.length())) {
                length = Integer.parseInt(header.substring(LENGTH.length()).strip());
            }
        }
        byte[] body = in.readNBytes(length);
        if (!status.startsWith("HTTP/1.1 200")) {
            throw new IOException("the server answered " + status + ": " + new String(body, ISO_8859_1));
        }
    }

    private static String line(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }
}
