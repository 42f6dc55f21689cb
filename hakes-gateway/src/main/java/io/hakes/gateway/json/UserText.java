package io.hakes.gateway.json;

/** Measures user-supplied text in UTF-8, and shortens it for error messages. */
public final class UserText {
    public static final String NOT_UNICODE = "has an unpaired surrogate, which is not Unicode text";

    private static final int SHOWN_CHARACTERS = 64;

    private UserText() {}

    /** Returns the length of the text in UTF-8, or -1 if it has an unpaired surrogate. */
    public static long utf8Length(String text) {
        long bytes = 0;
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (Character.getType(point) == Character.SURROGATE) {
                return -1;
            }
            bytes += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
            at += Character.charCount(point);
        }
        return bytes;
    }

    public static String shorten(String text) {
        return text.codePointCount(0, text.length()) <= SHOWN_CHARACTERS
                ? text
                : text.substring(0, text.offsetByCodePoints(0, SHOWN_CHARACTERS)) + "...";
    }
}
