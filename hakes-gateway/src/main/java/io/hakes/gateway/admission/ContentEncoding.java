package io.hakes.gateway.admission;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.gateway.json.UserText;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.DefaultDataBufferFactory;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** The supported compressions of a request's body, with the code to decompress them. */
public enum ContentEncoding {
    IDENTITY,
    GZIP;

    private static final int CHUNK_BYTES = 16 << 10;

    /** Reads the {@code Content-Encoding} headers of a request, and refuses an encoding that we cannot unpack. */
    public static ContentEncoding of(List<String> headers) {
        if (headers.isEmpty()) {
            return IDENTITY;
        }
        String named = String.join(", ", headers);
        return switch (named.strip().toLowerCase(Locale.ROOT)) {
            case "", "identity" -> IDENTITY;
            case "gzip", "x-gzip" -> GZIP;
            default ->
                throw ErrorCode.UNSUPPORTED_MEDIA_TYPE.because(
                        "Content-Encoding is '" + UserText.shorten(named) + "'; send the body as it is, or as gzip");
        };
    }

    /** Returns the decompressed body. Corrupt input fails as an invalid request. This may block. */
    public InputStream unpack(InputStream packed) throws IOException {
        if (this == IDENTITY) {
            return packed;
        }
        try {
            return new FilterInputStream(new GZIPInputStream(packed, CHUNK_BYTES)) {
                @Override
                public int read() throws IOException {
                    byte[] one = new byte[1];
                    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
                }

                @Override
                public int read(byte[] into, int offset, int length) throws IOException {
                    try {
                        return in.read(into, offset, length);
                    } catch (ZipException | EOFException e) {
                        throw damaged(e);
                    } catch (StackOverflowError _) {
                        // GZIPInputStream recurses once for each empty gzip member.
                        throw damaged(new ZipException("it has thousands of empty members"));
                    }
                }
            };
        } catch (ZipException | EOFException e) {
            throw damaged(e);
        }
    }

    /** Decompresses a body only as fast as the result is consumed, so a small body cannot flood the heap. */
    Flux<DataBuffer> unpack(Flux<DataBuffer> body, int maxPackedBytes) {
        return DataBufferUtils.join(body, maxPackedBytes).flatMapMany(joined -> {
            byte[] packed = new byte[joined.readableByteCount()];
            DataBufferUtils.release(joined.read(packed));
            return DataBufferUtils.readInputStream(
                            () -> unpack(new ByteArrayInputStream(packed)),
                            DefaultDataBufferFactory.sharedInstance,
                            CHUNK_BYTES)
                    .subscribeOn(Schedulers.boundedElastic());
        });
    }

    private static HakesException damaged(IOException cause) {
        return ErrorCode.INVALID_REQUEST.because("Content-Encoding is gzip, but the body "
                + (cause instanceof EOFException ? "is cut short" : "is not: " + cause.getMessage()));
    }
}
