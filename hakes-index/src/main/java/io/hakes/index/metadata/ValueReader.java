package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads what {@link ValueWriter} wrote. It trusts no length, so damaged bytes cost time and memory in proportion to
 * their own size, and end in an IllegalArgumentException. For one thread.
 */
final class ValueReader {
    private final byte[] bytes;
    private final String subject;
    private int position;

    /** The subject is what the bytes should hold, for error messages. */
    ValueReader(byte[] bytes, String subject) {
        this.bytes = bytes;
        this.subject = subject;
    }

    boolean hasMore() {
        return position < bytes.length;
    }

    int nextByte() {
        if (!hasMore()) {
            throw damaged("it ends early");
        }
        return bytes[position++] & 0xFF;
    }

    /** A number of things that follow, each of at least one byte. */
    int count() {
        long count = varint();
        if (count < 0 || count > bytes.length - position) {
            throw damaged("a length runs past the end");
        }
        return (int) count;
    }

    String key() {
        try {
            return Values.key(string());
        } catch (Values.Invalid e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
    }

    @Nullable
    Object value() {
        return value(1);
    }

    /**
     * Passes over a (key, value) pair of sound bytes, and returns how many bytes the keys within its value gain by
     * being written as dotted paths.
     *
     * @param prefix the length of the path that leads to this key
     */
    long skipPair(long prefix) {
        int length = count();
        position += length;
        return skipValue(prefix + length + 1);
    }

    IllegalArgumentException damaged(String cause) {
        return new IllegalArgumentException("damaged " + subject + " at byte " + position + ": " + cause);
    }

    private @Nullable Object value(int depth) {
        int tag = nextByte();
        if (tag != ValueWriter.LIST && tag != ValueWriter.OBJECT) {
            return tag == ValueWriter.NULL ? null : scalar(tag);
        }
        if (depth > Metadata.MAX_DEPTH) {
            throw damaged("it is nested too deeply");
        }
        return tag == ValueWriter.LIST ? list(depth) : object(depth);
    }

    private List<@Nullable Object> list(int depth) {
        List<@Nullable Object> elements = new ArrayList<>();
        for (int left = count(); left > 0; left--) {
            elements.add(value(depth + 1));
        }
        return Collections.unmodifiableList(elements);
    }

    private Map<String, @Nullable Object> object(int depth) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        int count = count();
        for (int i = 0; i < count; i++) {
            fields.put(string(), value(depth + 1));
        }
        if (fields.size() < count) {
            throw damaged("a key is repeated");
        }
        return Collections.unmodifiableMap(fields);
    }

    private long skipValue(long prefix) {
        int tag = nextByte();
        long paths = 0;
        switch (tag) {
            case ValueWriter.INTEGER -> varint();
            case ValueWriter.DOUBLE -> position += Double.BYTES;
            case ValueWriter.STRING -> {
                int length = count();
                position += length;
            }
            case ValueWriter.LIST, ValueWriter.OBJECT -> {
                for (int left = count(); left > 0; left--) {
                    paths += tag == ValueWriter.LIST ? skipValue(prefix) : prefix + skipPair(prefix);
                }
            }
            default -> {}
        }
        return paths;
    }

    private Object scalar(int tag) {
        return switch (tag) {
            case ValueWriter.FALSE -> false;
            case ValueWriter.TRUE -> true;
            case ValueWriter.INTEGER -> integer();
            case ValueWriter.DOUBLE -> finiteDouble();
            case ValueWriter.STRING -> string();
            default -> throw damaged("tag " + tag + " is not that of a value");
        };
    }

    private long varint() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            int next = nextByte();
            if (shift == 63 && next > 1) {
                throw damaged("a varint exceeds 64 bits");
            }
            value |= (next & 0x7FL) << shift;
            if (next < 0x80) {
                return value;
            }
        }
    }

    private long integer() {
        long zigzag = varint();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    private double finiteDouble() {
        long bits = 0;
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            bits |= (long) nextByte() << shift;
        }
        double number = Double.longBitsToDouble(bits);
        if (!Double.isFinite(number)) {
            throw damaged("a double is not finite");
        }
        return number;
    }

    String string() {
        int length = count();
        String text = new String(bytes, position, length, UTF_8);
        // The constructor is the fast decoder, but hides damage as U+FFFD, which a user may also have written.
        if (text.indexOf(0xFFFD) >= 0) {
            try {
                UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, position, length));
            } catch (CharacterCodingException _) {
                throw damaged("a string is not UTF-8");
            }
        }
        position += length;
        return text;
    }
}
