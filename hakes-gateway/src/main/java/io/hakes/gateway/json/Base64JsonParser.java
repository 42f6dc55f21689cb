package io.hakes.gateway.json;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.io.IOContext;
import tools.jackson.core.json.UTF8StreamJsonParser;
import tools.jackson.core.sym.ByteQuadsCanonicalizer;

/**
 * Jackson's UTF-8 parser, extended to decode a base64 string directly from the input buffer. Nearly all of a bulk load
 * is such strings. Jackson would widen each byte to a character, only for the JDK's decoder to narrow it again.
 */
final class Base64JsonParser extends UTF8StreamJsonParser {
    /** Holds a vector of 6,000 dimensions. A longer string is left to Jackson. */
    static final int WINDOW_BYTES = 32 << 10;

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101_0101_0101_0101L;

    /**
     * With a stream, {@code buffer} is borrowed from {@code io} and holds the first bytes. Otherwise it is the input.
     */
    Base64JsonParser(
            ObjectReadContext context,
            IOContext io,
            int streamFeatures,
            int formatFeatures,
            ByteQuadsCanonicalizer names,
            @Nullable InputStream stream,
            ByteBuffer buffer) {
        super(
                context,
                io,
                streamFeatures,
                formatFeatures,
                stream,
                names,
                buffer.array(),
                buffer.arrayOffset() + buffer.position(),
                buffer.arrayOffset() + buffer.limit(),
                0,
                stream != null);
    }

    /**
     * Consumes the current string token and returns its decoded bytes. The token's text is then no longer available.
     * Returns null and consumes nothing if the string is too long, has an escape or is not base64.
     */
    @Nullable
    ByteBuffer decodeInPlace() {
        if (!_tokenIncomplete) {
            return null;
        }
        int quote;
        while ((quote = nextQuote()) < 0) {
            if (!readMore()) {
                return null;
            }
        }
        try {
            ByteBuffer decoded =
                    Base64.getDecoder().decode(ByteBuffer.wrap(_inputBuffer, _inputPtr, quote - _inputPtr));
            _inputPtr = quote + 1;
            _tokenIncomplete = false;
            return decoded;
        } catch (IllegalArgumentException _) {
            // A backslash is not base64, so this also covers a quote that was escaped.
            return null;
        }
    }

    /**
     * Finds the next quote, eight bytes at a time. The XOR turns a quote into a zero byte, and the subtraction sets the
     * top bit of the lowest zero byte.
     */
    private int nextQuote() {
        int end = _inputPtr + Math.min(_inputEnd - _inputPtr, WINDOW_BYTES);
        int at = _inputPtr;
        for (; at <= end - Long.BYTES; at += Long.BYTES) {
            long word = (long) WORD.get(_inputBuffer, at) ^ ('"' * EACH_BYTE);
            long zeros = (word - EACH_BYTE) & ~word & (EACH_BYTE << 7);
            if (zeros != 0) {
                return at + Long.numberOfTrailingZeros(zeros) / Byte.SIZE;
            }
        }
        for (; at < end; at++) {
            if (_inputBuffer[at] == '"') {
                return at;
            }
        }
        return -1;
    }

    /** Moves the unread bytes to the start of the buffer, and fills the rest. Returns whether it read anything. */
    private boolean readMore() {
        int unread = _inputEnd - _inputPtr;
        if (_inputStream == null || unread >= WINDOW_BYTES) {
            return false;
        }
        System.arraycopy(_inputBuffer, _inputPtr, _inputBuffer, 0, unread);
        // The line and the column in an error message are worked out from these.
        _currInputProcessed += _inputPtr;
        _currInputRowStart -= _inputPtr;
        _nameStartOffset -= _inputPtr;
        _inputPtr = 0;
        _inputEnd = unread;
        try {
            _inputEnd += Math.max(0, _inputStream.read(_inputBuffer, unread, _inputBuffer.length - unread));
        } catch (IOException e) {
            throw _wrapIOFailure(e);
        }
        return _inputEnd > unread;
    }
}
