package io.hakes.bench.harness.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import tools.jackson.databind.json.JsonMapper;

/** HTTP/1.1 on a connection that is kept alive. */
public final class Http implements Protocol {
    private static final String CONTENT_LENGTH = "content-length:";
    private static final int CRLF = 2;

    /** Returns the bytes of a POST of JSON, which suit any server on loopback. */
    public static byte[] post(String key, String path, Object body) {
        byte[] json = JsonMapper.shared().writeValueAsBytes(body);
        byte[] head = String.join(
                        "\r\n",
                        "POST " + path + " HTTP/1.1",
                        "Host: 127.0.0.1",
                        "Authorization: Bearer " + key,
                        "Content-Type: application/json",
                        "Content-Length: " + json.length,
                        "\r\n")
                .getBytes(ISO_8859_1);
        return ByteBuffer.allocate(head.length + json.length)
                .put(head)
                .put(json)
                .array();
    }

    @Override
    public ResponseState examine(ByteBuffer received) throws IOException {
        int length = 0;
        boolean chunked = false;
        int line = 0;
        int next = Lines.next(received, line);
        for (; next - line > CRLF; next = Lines.next(received, line)) {
            if (Lines.startsWithIgnoringCase(received, line, CONTENT_LENGTH)) {
                length = Lines.number(received, line + CONTENT_LENGTH.length(), 10);
            }
            chunked |= Lines.startsWithIgnoringCase(received, line, "transfer-encoding:");
            line = next;
        }
        if (next < 0 || !(chunked ? hasLastChunk(received, next) : next + length <= received.limit())) {
            return ResponseState.INCOMPLETE;
        }
        int status = Lines.number(received, "HTTP/1.1 ".length(), 10);
        return switch (status) {
            case 200 -> ResponseState.SUCCESS;
            case 429, 503 -> ResponseState.RETRY;
            default ->
                throw new IOException(
                        "the server answered " + status + ": " + Lines.text(received, next, received.limit()));
        };
    }

    private static boolean hasLastChunk(ByteBuffer received, int body) {
        int chunk = body;
        for (int data = Lines.next(received, chunk); data >= 0; data = Lines.next(received, chunk)) {
            int size = Lines.number(received, chunk, 16);
            chunk = data + size + CRLF;
            if (size == 0) {
                return chunk <= received.limit();
            }
        }
        return false;
    }
}
