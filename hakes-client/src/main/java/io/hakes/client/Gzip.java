package io.hakes.client;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** Compresses the bodies of requests. */
final class Gzip {
    /** A shorter body fits in one packet as it is, so compressing it would only cost time. */
    static final int MIN_BYTES = 1024;

    private Gzip() {}

    static byte[] compress(byte[] body) {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream(body.length / 2);
        try (GZIPOutputStream stream = new FastStream(compressed)) {
            stream.write(body);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return compressed.toByteArray();
    }

    /** Most of a large body is vectors, which a higher level does not make smaller. */
    private static final class FastStream extends GZIPOutputStream {
        FastStream(OutputStream target) throws IOException {
            super(target, 8192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
