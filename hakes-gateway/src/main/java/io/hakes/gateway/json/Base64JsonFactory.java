package io.hakes.gateway.json;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.io.IOContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonFactoryBuilder;

/**
 * A Jackson factory that creates a {@link Base64JsonParser} for a body that is clearly UTF-8, and leaves any other body
 * to Jackson's encoding detection.
 */
final class Base64JsonFactory extends JsonFactory {
    private static final long serialVersionUID = 1;

    /** The leading bytes that distinguish UTF-8: the other encodings have a byte order mark or a zero among them. */
    private static final int DETECTION_BYTES = 2;

    Base64JsonFactory(JsonFactoryBuilder settings) {
        super(settings);
    }

    @Override
    protected JsonParser _createParser(ObjectReadContext context, IOContext io, InputStream stream) {
        byte[] start;
        try {
            start = stream.readNBytes(DETECTION_BYTES);
        } catch (IOException e) {
            throw _wrapIOFailure(e);
        }
        if (!isUtf8(start, 0, start.length)) {
            return super._createParser(context, io, new SequenceInputStream(new ByteArrayInputStream(start), stream));
        }
        ByteBuffer buffer = ByteBuffer.wrap(io.allocReadIOBuffer(Base64JsonParser.WINDOW_BYTES));
        return parser(context, io, stream, buffer.put(start).flip());
    }

    @Override
    protected JsonParser _createParser(ObjectReadContext context, IOContext io, byte[] body, int offset, int length) {
        _checkRangeBoundsForByteArray(body, offset, length);
        return isUtf8(body, offset, length)
                ? parser(context, io, null, ByteBuffer.wrap(body, offset, length))
                : super._createParser(context, io, body, offset, length);
    }

    private JsonParser parser(
            ObjectReadContext context, IOContext io, @Nullable InputStream stream, ByteBuffer buffer) {
        return new Base64JsonParser(
                context,
                io,
                context.getStreamReadFeatures(_streamReadFeatures),
                context.getFormatReadFeatures(_formatReadFeatures),
                _byteSymbolCanonicalizer.makeChild(_factoryFeatures),
                stream,
                buffer);
    }

    private static boolean isUtf8(byte[] body, int offset, int length) {
        return length >= DETECTION_BYTES && body[offset] > 0 && body[offset + 1] > 0;
    }
}
