package io.hakes.bench.harness.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;

/** Reads the lines of a text protocol in place, so that examining a response allocates nothing. */
public final class Lines {
    private Lines() {}

    /** Returns the index after the line that starts at {@code from}, or -1 if its end has not arrived. */
    public static int next(ByteBuffer bytes, int from) {
        for (int at = from; at < bytes.limit(); at++) {
            if (bytes.get(at) == '\n') {
                return at + 1;
            }
        }
        return -1;
    }

    /** Parses the digits at {@code from}, after any spaces. The line must be complete. */
    public static int number(ByteBuffer bytes, int from, int radix) {
        int at = from;
        while (bytes.get(at) == ' ') {
            at++;
        }
        int number = 0;
        for (; Character.digit(bytes.get(at), radix) >= 0; at++) {
            number = number * radix + Character.digit(bytes.get(at), radix);
        }
        return number;
    }

    public static String text(ByteBuffer bytes, int from, int to) {
        byte[] copy = new byte[to - from];
        bytes.get(from, copy);
        return new String(copy, ISO_8859_1);
    }

    /** The line must be complete, and the prefix must be in lower case. */
    static boolean startsWithIgnoringCase(ByteBuffer bytes, int from, String prefix) {
        for (int i = 0; i < prefix.length(); i++) {
            if (Character.toLowerCase(bytes.get(from + i)) != prefix.charAt(i)) {
                return false;
            }
        }
        return true;
    }
}
